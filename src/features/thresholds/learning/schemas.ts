import { type Static, Type } from '@sinclair/typebox';
import { MAX_SCORE } from '../../../domain/shared/scale.ts';
import { SEGMENT_LIMITS } from '../../../domain/shared/segment.ts';
import { type LearningSettings, STRATEGIES } from '../../../domain/thresholds/calibration.ts';
import { UNREVIEWED } from '../../../domain/thresholds/outcomes.ts';
import { Closed, Named, Nullable, OneOf } from '../../../schema/types.ts';
import { ignored, Warned } from '../../shared/schemas.ts';

export const AlertsPerDay = Type.Number({
  exclusiveMinimum: 0,
  maximum: 1e9,
  description: 'The budget: how many alerts an ordinary day may bring',
});

export const Learning = Named(
  'Learning',
  Type.Object(
    {
      strategy: OneOf(STRATEGIES, { description: 'How feedback moves the thresholds' }),
      max_drift: Type.Number({
        minimum: 0,
        maximum: MAX_SCORE,
        description:
          'How far decay or a budget may take a threshold from its last value set by hand',
      }),
      miss_cost: Type.Number({
        exclusiveMinimum: 0,
        maximum: 1_000_000,
        description: 'How many false alarms one missed threat is worth',
      }),
      unreviewed: OneOf(UNREVIEWED, { description: 'What an event with no feedback means' }),
      audit_rate: Type.Number({
        minimum: 0,
        maximum: 1,
        description: 'The share of quiet events answered with `review: true`',
      }),
      alerts_per_day: Nullable(AlertsPerDay),
      segment_by: Type.String({
        minLength: 1,
        maxLength: SEGMENT_LIMITS.nameLength,
        description: 'The name in `segment` whose values may have thresholds of their own',
      }),
      learn_segments: Type.Boolean({ description: 'Whether feedback gives them such thresholds' }),
    },
    { description: 'The learning settings' },
  ),
);

export function learningView(settings: LearningSettings): Static<typeof Learning> {
  const { strategy, max_drift, miss_cost, unreviewed, audit_rate } = settings;
  const { alerts_per_day, segment_by, learn_segments } = settings;
  return {
    strategy,
    max_drift,
    miss_cost,
    unreviewed,
    audit_rate,
    alerts_per_day,
    segment_by,
    learn_segments,
  };
}

export const LearningUpdate = Named(
  'LearningUpdate',
  Closed({
    ...ignored(['warnings']),
    ...Type.Partial(Learning).properties,
    alerts_per_day: Type.Optional(AlertsPerDay),
  }),
);

export const LearningAnswer = Warned(Learning);
