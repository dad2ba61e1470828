import { type Static, Type } from '@sinclair/typebox';
import { MAX_SCORE } from '../../../domain/shared/scale.ts';
import { type LearningSettings, STRATEGIES } from '../../../domain/thresholds/calibration.ts';
import { UNREVIEWED } from '../../../domain/thresholds/outcomes.ts';
import { Closed, OneOf } from '../../../schema/types.ts';

export const Learning = Type.Object(
  {
    strategy: OneOf(STRATEGIES, { description: 'How feedback moves the thresholds' }),
    max_drift: Type.Number({
      minimum: 0,
      maximum: MAX_SCORE,
      description: 'How far the decay rule may take a threshold from its last value set by hand',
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
  },
  { description: 'The learning settings' },
);

export function learningView(settings: LearningSettings): Static<typeof Learning> {
  const { strategy, max_drift, miss_cost, unreviewed, audit_rate } = settings;
  return { strategy, max_drift, miss_cost, unreviewed, audit_rate };
}

export const LearningUpdate = Closed(Type.Partial(Learning).properties);
