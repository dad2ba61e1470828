import { chiSquareTail } from '../../stats/chi-square.ts';
import { fisher } from '../../stats/fisher.ts';
import { sumOf } from '../../stats/sum.ts';
import { eachScore, type Ranking } from '../datasets/ranking.ts';
import { confusionOf } from './confusion.ts';
import { aucOf } from './roc.ts';

/** The chance that any segment is said to differ, when none does. */
const FALSE_ALARM_RATE = 0.05;

/** Below this many rows of a class, or expected outcomes, the normal approximation is unsafe. */
const FEWEST = 5;

/** One figure of a segment as a ratio, in a form that adds up over segments. */
interface Measure {
  readonly count: number;
  readonly total: number;
  /** Of `count`. Absent where it is a number of errors, which is tested exactly. */
  readonly variance?: number;
}

/**
 * For each segment, the figures in which it departs from the others by more than chance. The
 * error rates are taken at `threshold`, and calibration is compared where there is a `scale`.
 */
export function differencesOf(
  segments: readonly Ranking[],
  threshold: number | undefined,
  scale: number | undefined,
): string[][] {
  const measured = segments.map((ranking) => ({
    auc: aucMeasure(ranking),
    ...(threshold !== undefined && errorMeasures(ranking, threshold)),
    ...(scale !== undefined && calibrationMeasures(ranking, scale)),
  }));
  const all = measured.flatMap(Object.values).filter(Boolean);
  const level = FALSE_ALARM_RATE / all.length;
  const differences = segments.map((): string[] => []);
  for (const name of Object.keys(measured[0] ?? {}) as (keyof (typeof measured)[0])[]) {
    const measures = measured.map((one) => one[name]);
    for (const index of outliers(measures, level)) differences[index]?.push(name);
  }
  return differences;
}

/**
 * Sets the most extreme segment aside and tests the others again, or one odd segment would make
 * all the rest look odd. Of a last two that differ, neither is the norm, so both are named.
 */
function outliers(measures: readonly (Measure | undefined)[], level: number): number[] {
  const found: number[] = [];
  let left = measures.flatMap((measure, index) => (measure ? { ...measure, index } : []));
  while (left.length > 1) {
    const [count, total] = [sumOf(left, (m) => m.count), sumOf(left, (m) => m.total)];
    const variance = sumOf(left, (m) => m.variance ?? 0);
    const tested = left.map((own) => {
      const rest = { count: count - own.count, total: total - own.total };
      const gap = own.count / own.total - rest.count / rest.total;
      if (own.variance === undefined) return { own, gap, chance: fisher(own, rest) };
      // A small segment that happens to hold few errors would understate its own variance.
      const ours = Math.max(own.variance, (variance * own.total) / total);
      const noise = ours / own.total ** 2 + (variance - own.variance) / rest.total ** 2;
      return { own, gap, chance: chiSquareTail(gap ** 2 / noise, 1) };
    });
    // Chances that underflow tie at 0, and then the wider gap is the more extreme.
    const worst = tested.reduce((a, b) =>
      (a.chance - b.chance || Math.abs(b.gap) - Math.abs(a.gap)) <= 0 ? a : b,
    );
    if (worst.chance > level) break;
    found.push(...(left.length === 2 ? left : [worst.own]).map(({ index }) => index));
    left = left.filter((measure) => measure !== worst.own);
  }
  return found;
}

function errorMeasures(ranking: Ranking, threshold: number) {
  const { fp, fn } = confusionOf(ranking, threshold);
  const measure = (count: number, total: number): Measure | undefined =>
    total > 0 ? { count, total } : undefined;
  return {
    false_positive_rate: measure(fp, ranking.totals.negatives),
    false_negative_rate: measure(fn, ranking.totals.positives),
  };
}

/** The AUC with DeLong's variance. One more row of each class, at its worst, keeps that above 0. */
function aucMeasure(ranking: Ranking): Measure | undefined {
  const { totals } = ranking;
  const auc = aucOf(ranking);
  if (auc === null || Math.min(totals.negatives, totals.positives) < FEWEST) return undefined;
  const worst = Math.max(auc, 1 - auc) ** 2;
  const below = { negatives: 0, positives: 0 };
  const squares = { negatives: worst, positives: worst };
  eachScore(ranking, (_score, negatives, positives) => {
    const beaten = (below.negatives + negatives / 2) / totals.negatives;
    const beatenBy = 1 - (below.positives + positives / 2) / totals.positives;
    squares.positives += positives * (beaten - auc) ** 2;
    squares.negatives += negatives * (beatenBy - auc) ** 2;
    below.negatives += negatives;
    below.positives += positives;
  });
  const variance =
    squares.positives / (totals.positives * (totals.positives - 1)) +
    squares.negatives / (totals.negatives * (totals.negatives - 1));
  const total = (totals.negatives * totals.positives) / totals.rows;
  return { count: auc * total, total, variance: variance * total ** 2 };
}

/** `bias` is the mean of y − p, and `overconfidence` that of (y − p)(1 − 2p), after Spiegelhalter. */
function calibrationMeasures(ranking: Ranking, scale: number) {
  function measure(weight: (p: number) => number): Measure | undefined {
    const sums = { count: 0, squares: 0, expected: 0, outcomes: 0 };
    eachScore(ranking, (score, negatives, positives) => {
      const p = score / scale;
      const noise = (negatives + positives) * p * (1 - p);
      sums.count += weight(p) * (positives * (1 - p) - negatives * p);
      sums.squares += weight(p) ** 2 * (positives * (1 - p) ** 2 + negatives * p ** 2);
      sums.expected += weight(p) ** 2 * noise;
      sums.outcomes += noise;
    });
    const variance = Math.max(sums.squares, sums.expected);
    if (Math.max(variance, sums.outcomes) < FEWEST / 2) return undefined;
    return { count: sums.count, total: ranking.totals.rows, variance };
  }
  return { bias: measure(() => 1), overconfidence: measure((p) => 1 - 2 * p) };
}
