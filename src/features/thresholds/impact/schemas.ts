import { type Static, Type } from '@sinclair/typebox';
import { MAX_SCORE } from '../../../domain/shared/scale.ts';
import { VERDICTS } from '../../../domain/thresholds/evidence/impact.ts';
import { Named, Nullable, OneOf } from '../../../schema/types.ts';
import { counted, Estimate, Query, userField, Warnings } from '../../shared/schemas.ts';
import { selectionFields } from '../../shared/selection.ts';

export const MAX_BREAKDOWN = 100;

export const ImpactQuery = Query({
  ...userField,
  ...selectionFields,
  against: Type.Optional(
    Type.Integer({
      minimum: 0,
      maximum: MAX_SCORE,
      description: 'The fixed alert line. By default, each line as it was last set by hand',
    }),
  ),
});
export type ImpactQuery = Static<typeof ImpactQuery>;

const Result = Named(
  'ImpactResult',
  Type.Object({
    alerts: counted('Counted'),
    false_alarms: Nullable(Estimate),
    misses: Nullable(Estimate),
    cost: Nullable(Estimate, { description: '`false_alarms` + `miss_cost` × `misses`' }),
  }),
);

const comparison = {
  verdict: OneOf(VERDICTS, {
    description: '`unclear` unless the odds are nine to one that `saved` lies on one side of 0',
  }),
  against: Type.Integer({ description: "The baseline's alert line" }),
  actual: Result,
  baseline: Result,
  saved: Nullable(Estimate, { description: "The baseline's cost less the actual one" }),
  changed: counted('Events that are an alert under only one of the two'),
};

export const ImpactView = Named(
  'Impact',
  Type.Object(
    {
      summary: Type.String({ description: 'One sentence, in words that may change' }),
      to_settle: Type.Optional(Type.String({ description: 'What would settle an `unclear`' })),
      ...comparison,
      miss_cost: Type.Number(),
      segment_by: Type.String(),
      segments: Type.Array(Type.Object({ value: Type.String(), ...comparison }), {
        description: `The ${MAX_BREAKDOWN} with the most events`,
      }),
      warnings: Warnings,
    },
    { description: 'What happened, beside what a fixed alert line would have done' },
  ),
);
export type ImpactView = Static<typeof ImpactView>;
