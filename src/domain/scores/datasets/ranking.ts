import { type Moments, momentsOf } from '../../stats/moments.ts';
import { sortNumbers } from '../../stats/sort.ts';

/**
 * Labelled scores as every fit and figure reads them: each distinct score once, lowest first, with
 * how many rows of each class have it. Ties and the order of rows are thus settled in one place.
 */
export interface Ranking {
  readonly scores: Float64Array;
  readonly negatives: Uint32Array;
  readonly positives: Uint32Array;
  readonly totals: Readonly<Record<Class | 'rows', number>>;
}

const CLASSES = ['negatives', 'positives'] as const;
export type Class = (typeof CLASSES)[number];

/** Leaves out a row with no score (NaN), or with a label other than 0 and 1. */
export function rank(scores: Float64Array, labels: Uint8Array): Ranking {
  // Negatives fill the array from its start and positives from its end.
  const both = new Float64Array(scores.length);
  let [negativesEnd, positivesStart] = [0, both.length];
  for (let row = 0; row < scores.length; row++) {
    const score = scores[row] as number;
    if (Number.isNaN(score)) continue;
    if (labels[row] === 0) both[negativesEnd++] = score;
    else if (labels[row] === 1) both[--positivesStart] = score;
  }
  return merge(
    sortNumbers(both.subarray(0, negativesEnd)),
    sortNumbers(both.subarray(positivesStart)),
  );
}

/** For fits that read no labels: every row with a score counts, as a negative. */
export function rankUnlabelled(scores: Float64Array): Ranking {
  return rank(scores, new Uint8Array(scores.length));
}

function merge(negatives: Float64Array, positives: Float64Array): Ranking {
  const ranking = rankingBuilder(negatives.length + positives.length);
  for (let n = 0, p = 0; n < negatives.length || p < positives.length; ) {
    const isNegative =
      p === positives.length ||
      (n < negatives.length && (negatives[n] as number) <= (positives[p] as number));
    if (isNegative) ranking.add(negatives[n++] as number, 1, 0);
    else ranking.add(positives[p++] as number, 0, 1);
  }
  return ranking.finish();
}

export interface RankingBuilder {
  /** Scores must come lowest first. */
  add(score: number, negatives: number, positives: number): void;
  finish(): Ranking;
}

export function rankingBuilder(capacity: number): RankingBuilder {
  const scores = new Float64Array(capacity);
  const negatives = new Uint32Array(capacity);
  const positives = new Uint32Array(capacity);
  const totals = { negatives: 0, positives: 0 };
  let length = 0;
  return {
    add(score, negative, positive) {
      if (negative + positive === 0) return;
      if (length === 0 || score !== scores[length - 1]) scores[length++] = score;
      negatives[length - 1] = (negatives[length - 1] as number) + negative;
      positives[length - 1] = (positives[length - 1] as number) + positive;
      totals.negatives += negative;
      totals.positives += positive;
    },
    finish: () => ({
      scores: scores.subarray(0, length),
      negatives: negatives.subarray(0, length),
      positives: positives.subarray(0, length),
      totals: { ...totals, rows: totals.negatives + totals.positives },
    }),
  };
}

export type Visit = (score: number, negatives: number, positives: number) => void;

export function eachScore({ scores, negatives, positives }: Ranking, visit: Visit): void {
  for (let i = 0; i < scores.length; i++) {
    visit(scores[i] as number, negatives[i] as number, positives[i] as number);
  }
}

export function rangeOf({ scores }: Ranking): { readonly min: number; readonly max: number } {
  return { min: scores[0] ?? Number.NaN, max: scores.at(-1) ?? Number.NaN };
}

/** The `place`-th lowest score of a class, counted from 1. */
export function orderStatistic(ranking: Ranking, of: Class, place: number): number {
  let seen = 0;
  const index = ranking[of].findIndex((count) => {
    seen += count;
    return seen >= place;
  });
  return ranking.scores[index] ?? Number.NaN;
}

export function spreadOf({ scores, negatives, positives }: Ranking): Moments {
  return momentsOf(scores, (i) => (negatives[i] as number) + (positives[i] as number));
}
