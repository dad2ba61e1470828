import type { Ranking } from '../datasets/ranking.ts';

/** The chance that a positive outscores a negative, a tie counting half. It takes both classes. */
export function aucOf({ negatives, positives, totals }: Ranking): number | null {
  const pairs = totals.negatives * totals.positives;
  if (pairs === 0) return null;
  let below = 0;
  let wins = 0;
  for (let i = 0; i < negatives.length; i++) {
    wins += (positives[i] as number) * (below + (negatives[i] as number) / 2);
    below += negatives[i] as number;
  }
  return wins / pairs;
}

export interface EqualError {
  readonly rate: number;
  /** The score at which the two rates cross. */
  readonly threshold: number;
}

/** Where the false-positive and false-negative rates meet, on straight lines between ROC points. */
export function equalErrorOf({ scores, negatives, positives, totals }: Ranking): EqualError | null {
  if (totals.negatives === 0 || totals.positives === 0) return null;
  let [passed, missed] = [0, 0];
  for (let i = 0; ; i++) {
    const gap = 1 - passed / totals.negatives - missed / totals.positives;
    const rise = (positives[i] as number) / totals.positives;
    const closing = (negatives[i] as number) / totals.negatives + rise;
    if (gap <= closing || i === scores.length - 1) {
      const rate = missed / totals.positives + rise * Math.min(1, gap / closing);
      return { rate, threshold: scores[i] as number };
    }
    passed += negatives[i] as number;
    missed += positives[i] as number;
  }
}
