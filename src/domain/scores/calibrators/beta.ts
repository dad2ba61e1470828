import { clamp } from '../../shared/cuts.ts';
import { logistic } from '../../stats/logistic.ts';
import { type Binomial, logisticRegression } from '../../stats/logistic-regression.ts';
import { eachScore, type Ranking } from '../datasets/ranking.ts';
import { plattTargets } from './platt.ts';

/** logit p = a ln s − b ln(1 − s) + c, with s the score ÷ `scale`, kept within `least` and `most`. */
export interface BetaFit {
  readonly method: 'beta';
  readonly scale: number;
  readonly least: number;
  readonly most: number;
  readonly a: number;
  readonly b: number;
  readonly c: number;
}

/** Scores this close in their log-odds are fitted as one, which moves a probability by about 1e-6. */
const BIN = 0.004;

/**
 * Beta calibration (Kull, Silva Filho and Flach 2017), by maximum likelihood with a and b at least 0,
 * so that it never falls. a = b = 1 and c = 0 leave a score as it is.
 */
export function fitBeta(ranking: Ranking, scale: number): BetaFit {
  const bounds = boundsOf(ranking, scale);
  const rows = binsOf(ranking, (score) => clamp(score / scale, bounds.least, bounds.most));
  const fitWith = (hasA: number, hasB: number) => {
    const { weights, loss } = logisticRegression(
      rows.map((row) => ({
        ...row,
        features: [hasA * Math.log(row.at), -hasB * Math.log1p(-row.at), 1],
      })),
    );
    const [a = 0, b = 0, c = 0] = weights;
    return { a, b, c, loss };
  };
  const rises = ({ a, b }: { a: number; b: number }): boolean => a >= 0 && b >= 0;
  const free = fitWith(1, 1);
  const fits = rises(free) ? [free] : [fitWith(1, 0), fitWith(0, 1), fitWith(0, 0)].filter(rises);
  const { a, b, c } = fits.reduce((best, fit) => (fit.loss < best.loss ? fit : best));
  return { method: 'beta', scale, ...bounds, a, b, c };
}

export function applyBeta({ scale, least, most, a, b, c }: BetaFit, score: number): number {
  const at = clamp(score / scale, least, most);
  return logistic(a * Math.log(at) - b * Math.log1p(-at) + c);
}

/** A score of 0 or 1 has been rounded, and stands halfway to the nearest other. Far out, it would rule the fit. */
function boundsOf({ scores }: Ranking, scale: number): Pick<BetaFit, 'least' | 'most'> {
  const inner = (score: number): boolean => score > 0 && score < scale;
  const [low, high] = [
    (scores.find(inner) ?? scale / 2) / scale,
    (scores.findLast(inner) ?? scale / 2) / scale,
  ];
  return {
    least: Math.max((scores[0] as number) <= 0 ? low / 2 : 0, 1e-300),
    most: Math.min((scores.at(-1) as number) >= scale ? (1 + high) / 2 : 1, 1 - Number.EPSILON),
  };
}

function binsOf(
  ranking: Ranking,
  unitOf: (score: number) => number,
): (Omit<Binomial, 'features'> & { at: number })[] {
  const { low, high } = isParted(ranking) ? plattTargets(ranking) : { low: 0, high: 1 };
  const bins: { at: number; trials: number; successes: number }[] = [];
  let end = -1;
  eachScore(ranking, (score, negatives, positives) => {
    const at = unitOf(score);
    if (at > end) {
      bins.push({ at, trials: 0, successes: 0 });
      end = Math.max(at, logistic(Math.log(at / (1 - at)) + BIN));
    }
    const bin = bins[bins.length - 1] as (typeof bins)[0];
    bin.trials += negatives + positives;
    bin.successes += negatives * low + positives * high;
    bin.at += ((at - bin.at) * (negatives + positives)) / bin.trials;
  });
  return bins;
}

/** Where the classes do not overlap, the likeliest curve would be a step from 0 to 1. */
function isParted({ negatives, positives, totals }: Ranking): boolean {
  return totals.positives === 0 || negatives.findLastIndex(Boolean) <= positives.findIndex(Boolean);
}
