import { applyFit, type Fit } from '../calibrators/fit.ts';
import { eachScore, type Ranking } from '../datasets/ranking.ts';

/** Faults among small probabilities, which a Brier score hardly sees where positives are rare. */

/** Whether probabilities promise half as many of the rarer class again as there are, or the reverse, beyond chance. */
export function contradictsBaseRate(ranking: Ranking, scale: number): boolean {
  let [expected, variance] = [0, 0];
  eachScore(ranking, (score, negatives, positives) => {
    expected += ((negatives + positives) * score) / scale;
    variance += (negatives + positives) * (score / scale) * (1 - score / scale);
  });
  const { positives, negatives, rows } = ranking.totals;
  const gap = Math.abs(expected - positives);
  return (
    gap > 0.5 + 2.5 * Math.sqrt(variance) &&
    gap > Math.min(positives, negatives, expected, rows - expected) / 2
  );
}

/** In nats. With one more parameter, chance gives a gain this large about once in 2,000 times. */
const BEYOND_CHANCE = 6;

/** Whether a fit's log loss on its own rows is lower than another's beyond chance, and by over 1%. */
export function isClearlyLikelier(fit: Fit, other: Fit, ranking: Ranking): boolean {
  const [ours, theirs] = [lossOf(fit, ranking), lossOf(other, ranking)];
  return theirs - ours > Math.max(BEYOND_CHANCE, 0.01 * theirs);
}

function lossOf(fit: Fit, ranking: Ranking): number {
  let loss = 0;
  eachScore(ranking, (score, negatives, positives) => {
    const value = applyFit(fit, score);
    if (positives > 0) loss -= positives * Math.log(value);
    if (negatives > 0) loss -= negatives * Math.log1p(-value);
  });
  return loss;
}
