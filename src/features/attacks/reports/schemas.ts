import { type Static, Type } from '@sinclair/typebox';
import { Closed, MapOf, Named, Nullable, OneOf, Time } from '../../../schema/types.ts';
import { Name } from '../../shared/catalog.ts';
import { exportFields } from '../../shared/paging.ts';
import { Count, dryRunField, Query, Warned } from '../../shared/schemas.ts';
import { rangeFields } from '../../shared/selection.ts';
import { ApiName, ClientId } from '../settings/schemas.ts';
import { ThresholdInput } from '../tn-tx/schemas.ts';

export const MAX_OFFENDERS = 100_000;

export const ReportQuery = Query({
  api: ApiName,
  type: Type.Optional(Name),
  client_id: Type.Optional(ClientId),
  group: Type.Optional(
    OneOf(['burst'], {
      description:
        "One item for a client's attacks of one type that follow each other within five minutes",
    }),
  ),
  ...rangeFields,
  ...exportFields,
});
export type ReportQuery = Static<typeof ReportQuery>;

export const OffenderQuery = Query({
  api: ApiName,
  type: Type.Optional(Name),
  client_id: Type.Optional(ClientId),
  ...rangeFields,
  limit: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: MAX_OFFENDERS,
      description: 'Only the worst so many; by default all',
    }),
  ),
  format: Type.Optional(
    OneOf(['json', 'text'], { description: '`text` is the same as `Accept: text/plain`' }),
  ),
});
export type OffenderQuery = Static<typeof OffenderQuery>;

export const OffenderList = Named(
  'OffenderList',
  Type.Object({
    items: Type.Array(
      Type.Object({
        client_id: ClientId,
        attacks: Count,
        first_observed_at: Time(),
        last_observed_at: Time(),
      }),
      { description: 'Those with the most attacks first' },
    ),
  }),
);
export type OffenderList = Static<typeof OffenderList>;

const AttackId = Type.Integer({ minimum: 1, maximum: Number.MAX_SAFE_INTEGER });
export const AttackParams = Type.Object({ id: AttackId });

export const AttackView = Named(
  'Attack',
  Type.Object({
    id: AttackId,
    api_name: ApiName,
    type: Name,
    client_id: ClientId,
    attack_code: Type.String(),
    values: MapOf(Type.Number()),
    thresholds: MapOf(
      Type.Object({
        tn: Nullable(Type.Number()),
        tx: Nullable(Type.Number()),
        enabled: Type.Boolean(),
      }),
      { description: 'Those in force for this client at the time' },
    ),
    false_positive: Type.Boolean(),
    observed_at: Time(),
    created_at: Time(),
    attacks: Type.Optional({
      ...Count,
      description:
        "Only for a burst, like the next two. `values` are then its peaks, `false_positive` says whether all is marked, and the rest is its worst attack's",
    }),
    first_observed_at: Type.Optional(Time()),
    last_observed_at: Type.Optional(Time()),
  }),
);
export type AttackView = Static<typeof AttackView>;

const burst = Type.Optional(
  Type.Boolean({ description: 'For the whole burst of which this attack is a part' }),
);
export const UnmarkQuery = Type.Object({ burst });

export const FalsePositiveInput = Closed({
  burst,
  scope: Type.Optional(
    OneOf(['api', 'client'], {
      description: 'Whose thresholds to raise: by default the API’s, unless the client has its own',
    }),
  ),
});
export type FalsePositiveInput = Static<typeof FalsePositiveInput>;

export const FalsePositiveResult = Named(
  'MarkedAttack',
  Warned(
    Type.Object({
      attack: AttackView,
      ...dryRunField,
      suggestion: Nullable(ThresholdInput, {
        description:
          'The body for PUT /api/attack/threshold; null if it would pass as things stand',
      }),
      also_clears: Type.Integer({
        ...Count,
        description: 'Other reported attacks that would be flagged now, and would not after it',
      }),
    }),
  ),
);
