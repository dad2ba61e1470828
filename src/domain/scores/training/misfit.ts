import { fitBeta } from '../calibrators/beta.ts';
import { applyFit, type Fit } from '../calibrators/fit.ts';
import { fitPlatt } from '../calibrators/platt.ts';
import { eachScore, type Ranking, rankingBuilder } from '../datasets/ranking.ts';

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

/** The comparison below needs no more distinct scores than this. */
const MAX_SCORES = 20_000;

/** Whether beta's log loss on these rows is lower than Platt's beyond chance, and by over 1%. */
export function isBetaLikelier(whole: Ranking, scale: number): boolean {
  const ranking = coarsened(whole);
  const [beta, platt] = [
    lossOf(fitBeta(ranking, scale), ranking),
    lossOf(fitPlatt(ranking), ranking),
  ];
  return platt - beta > Math.max(BEYOND_CHANCE, 0.01 * platt);
}

/** Joins runs of neighbouring scores at the middle one. */
function coarsened({ scores, negatives, positives }: Ranking): Ranking {
  const run = Math.ceil(scores.length / MAX_SCORES);
  const joined = rankingBuilder(MAX_SCORES);
  for (let i = 0; i < scores.length; i++) {
    const middle = Math.min(i - (i % run) + (run >> 1), scores.length - 1);
    joined.add(scores[middle] as number, negatives[i] as number, positives[i] as number);
  }
  return joined.finish();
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
