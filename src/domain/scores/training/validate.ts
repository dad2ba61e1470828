import { sumOf } from '../../stats/sum.ts';
import { applyFit, type FitOptions, fitOf, type Method } from '../calibrators/fit.ts';
import { eachScore, type Ranking } from '../datasets/ranking.ts';
import { foldsOf, without } from './folds.ts';

/** Rows that one fit serves, and the rows that it is made from, which include them. */
export interface Part {
  readonly served: Ranking;
  readonly training: Ranking;
}

/** Each row's label, and its value under each method from a fit that never saw it. */
export interface HeldOut {
  readonly labels: Uint8Array;
  readonly values: readonly Float64Array[];
}

export function outOfFold(
  parts: readonly Part[],
  methods: readonly Method[],
  options: FitOptions,
): HeldOut {
  const labels = new Uint8Array(sumOf(parts, ({ served }) => served.totals.rows));
  const values = methods.map(() => new Float64Array(labels.length));
  let start = 0;
  for (const { served, training } of parts) {
    for (const fold of foldsOf(served).filter(({ totals }) => totals.rows > 0)) {
      const rest = without(training, fold);
      for (const [index, method] of methods.entries()) {
        const fit = fitOf(method, rest, options);
        const column = values[index] as Float64Array;
        let row = start;
        eachScore(fold, (score, negatives, positives) => {
          const value = applyFit(fit, score);
          for (let i = 0; i < negatives + positives; i++, row++) {
            column[row] = value;
            labels[row] = i < negatives ? 0 : 1;
          }
        });
      }
      start += fold.totals.rows;
    }
  }
  return { labels, values };
}

/** One-sided, at 5%. */
const BEYOND_NOISE = 1.645;

/** Of methods listed simplest first, the first that no other beats by more than noise. */
export function simplestOfTheBest({ labels, values }: HeldOut): number {
  return values.findIndex((ours) => !values.some((theirs) => beats(theirs, ours, labels)));
}

/** A paired test on the squared errors. */
function beats(a: Float64Array, b: Float64Array, labels: Uint8Array): boolean {
  let [gains, squares] = [0, 0];
  for (let row = 0; row < labels.length; row++) {
    const label = labels[row] as number;
    const gain = ((b[row] as number) - label) ** 2 - ((a[row] as number) - label) ** 2;
    gains += gain;
    squares += gain ** 2;
  }
  return gains > BEYOND_NOISE * Math.sqrt(Math.max(0, squares - gains ** 2 / labels.length));
}
