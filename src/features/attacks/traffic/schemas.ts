import { type Static, Type } from '@sinclair/typebox';
import { Closed, MapOf, Named, Nullable, OneOf, Time } from '../../../schema/types.ts';
import { MAX_BATCH } from '../../shared/batch.ts';
import { Name } from '../../shared/catalog.ts';
import { Count, counted, Query, Warned } from '../../shared/schemas.ts';
import { Amount, ApiName, GivenClientId } from '../settings/schemas.ts';

const Observation = Named(
  'Observation',
  Closed({
    type: Name,
    client_id: GivenClientId,
    values: MapOf(Amount("A variable's value"), { examples: [{ A: 14 }] }),
    observed_at: Type.Optional(Time({ description: 'Now, unless given; at most a day ahead' })),
  }),
);
export type Observation = Static<typeof Observation>;

export const ObservationsInput = Closed({
  api_name: ApiName,
  observations: Type.Array(Observation, { minItems: 1, maxItems: MAX_BATCH }),
});
export type ObservationsInput = Static<typeof ObservationsInput>;

export const Verdict = Named(
  'Verdict',
  Type.Object({
    attack: Type.Boolean(),
    attack_code: Nullable(Type.String(), { examples: ['varA (Tn), varB (Tx)'] }),
    training: Type.Boolean({ description: 'Whether one of its variables has no system Tn yet' }),
  }),
);
export type Verdict = Static<typeof Verdict>;

const FieldName = (holds: string) =>
  Type.Optional(
    Type.String({
      minLength: 1,
      maxLength: 128,
      description: `In JSON lines, the field that holds ${holds}. A dot leads into an object`,
    }),
  );

export const TrafficQuery = Query({
  api: ApiName,
  client: Type.Optional(
    OneOf(['remote', 'forwarded'], {
      description: '`forwarded` takes the first address of X-Forwarded-For, where a line has one',
    }),
  ),
  ipv6_prefix: Type.Optional(
    Type.Integer({
      minimum: 16,
      maximum: 128,
      description: 'IPv6 addresses that share this many bits are one client; 64 is usual',
    }),
  ),
  client_field: FieldName('the client'),
  time_field: FieldName('the time'),
  request_field: FieldName('the path, or the whole request line'),
  method_field: FieldName('the method'),
  status_field: FieldName('the status'),
  bytes_field: FieldName('the size of the answer'),
});
export type TrafficQuery = Static<typeof TrafficQuery>;

export const TrafficResult = Named(
  'TrafficResult',
  Warned(
    Type.Object({
      format: Type.String({ description: 'That of most lines', examples: ['common'] }),
      lines: Count,
      known: {
        ...Count,
        description: 'Lines at its start that an earlier file had, and so do not count',
      },
      skipped: Count,
      skipped_lines: Type.Array(Count, { description: 'The numbers of the first ten' }),
      clients: Count,
      observations: Type.Integer({
        description: 'One for each type, client and minute of the new lines',
      }),
      attacks: counted('New entries in the report'),
      duplicate: Type.Boolean({
        description: 'The file had been counted before, and was not again',
      }),
      training: Type.Boolean({ description: 'Whether the API is still in training' }),
    }),
  ),
);
