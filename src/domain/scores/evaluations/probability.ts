import { sumOf } from '../../stats/sum.ts';
import { type Rate, wilson } from '../../stats/wilson.ts';
import { blocksOf } from '../calibrators/isotonic.ts';
import { eachScore, type Ranking } from '../datasets/ranking.ts';

/** Figures for scores that are probabilities, once divided by `scale`. */

const BINS = 10;

/** The mean over the rows of `loss`, which takes the probability given to what happened. */
function meanLoss(ranking: Ranking, scale: number, loss: (given: number) => number): number {
  const total = { loss: 0 };
  eachScore(ranking, (score, negatives, positives) => {
    if (negatives > 0) total.loss += negatives * loss(1 - score / scale);
    if (positives > 0) total.loss += positives * loss(score / scale);
  });
  return total.loss / ranking.totals.rows;
}

export function brierOf(ranking: Ranking, scale: number): number {
  return meanLoss(ranking, scale, (given) => (1 - given) ** 2);
}

/** In nats. It is infinite when something happened that was given no chance. */
export function logLossOf(ranking: Ranking, scale: number): number {
  return meanLoss(ranking, scale, (given) => -Math.log(given));
}

/** The Brier score after an isotonic fit on the same rows: the least that any rising curve gives. */
export function recalibratedBrierOf(ranking: Ranking): number {
  const errors = sumOf(
    blocksOf(ranking),
    ({ rows, positives }) => positives * (1 - positives / rows),
  );
  return errors / ranking.totals.rows;
}

export interface ReliabilityPoint {
  readonly from: number;
  readonly to: number;
  readonly rows: number;
  /** The mean probability, and the share of positives. */
  readonly predicted: number;
  readonly observed: Rate;
}

/** Ten bins of equal width, without the empty ones. A bin holds its lower edge. */
export function reliabilityOf(ranking: Ranking, scale: number): ReliabilityPoint[] {
  const bins = Array.from({ length: BINS }, () => ({ rows: 0, positives: 0, predicted: 0 }));
  eachScore(ranking, (score, negatives, positives) => {
    const bin = bins[Math.min(BINS - 1, Math.floor((score * BINS) / scale))] as (typeof bins)[0];
    bin.rows += negatives + positives;
    bin.positives += positives;
    bin.predicted += ((negatives + positives) * score) / scale;
  });
  return bins.flatMap(({ rows, positives, predicted }, i) => {
    const observed = wilson(positives, rows);
    if (observed === null) return [];
    return { from: i / BINS, to: (i + 1) / BINS, rows, predicted: predicted / rows, observed };
  });
}

/** The mean distance between predicted and observed, each bin weighing as much as its rows. */
export function eceOf(ranking: Ranking, scale: number): number {
  const gap = ({ rows, predicted, observed }: ReliabilityPoint): number =>
    rows * Math.abs(predicted - observed.value);
  return sumOf(reliabilityOf(ranking, scale), gap) / ranking.totals.rows;
}
