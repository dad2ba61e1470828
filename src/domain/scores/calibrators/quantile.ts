import { eachScore, type Ranking } from '../datasets/ranking.ts';
import { interpolate } from './interpolate.ts';

export interface QuantileFit {
  readonly method: 'quantile';
  readonly rows: number;
  readonly scores: number[];
  /** How many fitted rows lie below each of `scores`, and how many at or below it. */
  readonly below: number[];
  readonly through: number[];
}

/**
 * Keeps every distinct score where there are at most `knots`. Otherwise it keeps about that many,
 * with less than 1 / `knots` of the rows between any two.
 */
export function fitQuantile(ranking: Ranking, knots: number): QuantileFit {
  const { rows } = ranking.totals;
  const stride = ranking.scores.length > knots ? rows / knots : 0;
  const fit: QuantileFit = { method: 'quantile', rows, scores: [], below: [], through: [] };
  let seen = 0;
  eachScore(ranking, (score, negatives, positives) => {
    const below = seen;
    seen += negatives + positives;
    if (below > 0 && seen < rows && seen - (fit.through.at(-1) ?? 0) < stride) return;
    fit.scores.push(score);
    fit.below.push(below);
    fit.through.push(seen);
  });
  return fit;
}

/** The share of fitted scores below, with ties counting half: among 1, 2, 2, 3 a 2 gives 0.5. */
export function applyQuantile(
  { rows, scores, below, through }: QuantileFit,
  score: number,
): number {
  return interpolate(scores, below, through, score) / rows;
}

/** Which of `bands` equal parts of 0–1 holds a share, counted from 1. */
export function quantileBand(share: number, bands: number): number {
  // The nudge keeps 0.57 × 100, which rounds to just under 57, on its edge.
  return Math.min(bands, Math.floor(share * bands + 1e-9) + 1);
}
