import { drawerOf } from '../../stats/draws.ts';
import { eachScore, type Ranking, rankingBuilder } from '../datasets/ranking.ts';

const FOLDS = 5;

/**
 * Deals the rows into folds that each hold a fifth of each class. The deal looks random, but depends
 * on the scores and labels alone, so it is the same every time and in any order of rows.
 */
export function foldsOf(ranking: Ranking): Ranking[] {
  const { negatives, positives, rows } = ranking.totals;
  const capacity = Math.min(ranking.scores.length, Math.ceil(rows / FOLDS) + 2);
  const folds = Array.from({ length: FOLDS }, () => rankingBuilder(capacity));
  const [nextNegative, nextPositive] = [dealer(negatives, 1), dealer(positives, 2)];
  eachScore(ranking, (score, negative, positive) => {
    for (let i = 0; i < negative; i++) folds[nextNegative()]?.add(score, 1, 0);
    for (let i = 0; i < positive; i++) folds[nextPositive()]?.add(score, 0, 1);
  });
  return folds.map((fold) => fold.finish());
}

/**
 * Draws folds without replacement. Dealing sorted scores in
 * turn would make every fold a copy of the others, and hide overfitting.
 */
function dealer(rows: number, seed: number): () => number {
  const room = Array.from({ length: FOLDS }, (_, fold) => Math.ceil((rows - fold) / FOLDS));
  const draw = drawerOf(seed);
  let left = rows;
  return () => {
    let place = draw(left--);
    let fold = 0;
    while (place >= (room[fold] as number)) place -= room[fold++] as number;
    room[fold] = (room[fold] as number) - 1;
    return fold;
  };
}

/** The rows of `whole` that are not in `part`. */
export function without(whole: Ranking, part: Ranking): Ranking {
  const rest = rankingBuilder(whole.scores.length);
  let next = 0;
  eachScore(whole, (score, negatives, positives) => {
    if (part.scores[next] !== score) return rest.add(score, negatives, positives);
    rest.add(
      score,
      negatives - (part.negatives[next] as number),
      positives - (part.positives[next] as number),
    );
    next += 1;
  });
  return rest.finish();
}
