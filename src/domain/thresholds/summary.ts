import { errorRate, type Mix, mixOf, outcomesIn } from '../shared/rates.ts';
import type { Rate } from '../stats/wilson.ts';
import { type LevelTally, outcomesOf, type Unreviewed } from './outcomes.ts';
import { isAlert, LEVELS } from './thresholds.ts';

export interface LevelSummary extends Mix {
  readonly outcomes: number;
  readonly false_positive_rate: Rate | null;
  readonly false_negative_rate: Rate | null;
}

/** Events without feedback count as `unreviewed` says, but they alone make no error rate. */
export function summariseLevels(
  tallies: readonly LevelTally[],
  unreviewed: Unreviewed,
): LevelSummary {
  const outcomes = outcomesIn(tallies);
  const judged =
    outcomes > 0 ? tallies.map((one) => ({ ...one, ...outcomesOf(one, unreviewed) })) : [];
  return {
    ...mixOf(tallies, LEVELS),
    outcomes,
    false_positive_rate: errorRate(judged, 'benign', isAlert),
    false_negative_rate: errorRate(judged, 'threats', (level) => !isAlert(level)),
  };
}
