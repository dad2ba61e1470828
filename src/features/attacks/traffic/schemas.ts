import { type Static, Type } from '@sinclair/typebox';
import { Closed, MapOf, Nullable, Time } from '../../../schema/types.ts';
import { MAX_BATCH } from '../../shared/batch.ts';
import { Name } from '../../shared/catalog.ts';
import { Count, Query } from '../../shared/schemas.ts';
import { Amount, ApiName, GivenClientId } from '../settings/schemas.ts';

const Observation = Closed({
  type: Name,
  client_id: GivenClientId,
  values: MapOf(Amount("A variable's value"), { examples: [{ A: 14 }] }),
  observed_at: Type.Optional(Time({ description: 'Now, unless given; at most a day ahead' })),
});
export type Observation = Static<typeof Observation>;

export const ObservationsInput = Closed({
  api_name: ApiName,
  observations: Type.Array(Observation, { minItems: 1, maxItems: MAX_BATCH }),
});
export type ObservationsInput = Static<typeof ObservationsInput>;

export const Verdict = Type.Object({
  attack: Type.Boolean(),
  attack_code: Nullable(Type.String(), { examples: ['varA (Tn), varB (Tx)'] }),
  training: Type.Boolean({ description: 'Whether one of its variables has no system Tn yet' }),
});
export type Verdict = Static<typeof Verdict>;

export const TrafficQuery = Query({ api: ApiName });

export const TrafficResult = Type.Object({
  lines: Count,
  skipped: Count,
  skipped_lines: Type.Array(Count, { description: 'The numbers of the first ten' }),
  observations: Type.Integer({ description: 'One for each built-in type, client and minute' }),
  attacks: Count,
  duplicate: Type.Boolean({ description: 'The file had been counted before, and was not again' }),
  training: Type.Boolean({ description: 'Whether the API is still in training' }),
});
