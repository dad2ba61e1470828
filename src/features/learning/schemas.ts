import { type Static, Type } from '@sinclair/typebox';
import { type LearningSettings, STRATEGIES } from '../../domain/calibration.ts';
import { MAX_SCORE } from '../../domain/thresholds.ts';
import { Closed, OneOf } from '../../schema/types.ts';

export const Learning = Type.Object(
  {
    strategy: OneOf(STRATEGIES, { description: 'How feedback moves the thresholds' }),
    max_drift: Type.Number({
      minimum: 0,
      maximum: MAX_SCORE,
      description: 'How far the decay rule may take a threshold from its last value set by hand',
    }),
  },
  { description: 'The learning settings' },
);

export function learningView({ strategy, max_drift }: LearningSettings): Static<typeof Learning> {
  return { strategy, max_drift };
}

export const LearningUpdate = Closed(Type.Partial(Learning).properties);
