import type { Ranking } from '../scores/ranking.ts';
import { interpolate } from './interpolate.ts';

export interface IsotonicFit {
  readonly method: 'isotonic';
  /** The first and last score of each block, and the block's share of positives at both. */
  readonly scores: number[];
  readonly values: number[];
}

/** A run of neighbouring scores that share one probability. */
export interface Block {
  /** The index of its first score in the ranking. */
  readonly start: number;
  readonly rows: number;
  readonly positives: number;
}

/** Pools adjacent violators: joins neighbours until the share of positives only rises. */
export function blocksOf(ranking: Ranking): Block[] {
  const starts: number[] = [];
  const rows: number[] = [];
  const positives: number[] = [];
  for (let i = 0; i < ranking.scores.length; i++) {
    let start = i;
    let hits = ranking.positives[i] as number;
    let size = hits + (ranking.negatives[i] as number);
    // Shares are compared crosswise, in whole numbers, which is exact.
    while (
      rows.length > 0 &&
      (positives[rows.length - 1] as number) * size >= hits * (rows[rows.length - 1] as number)
    ) {
      start = starts.pop() as number;
      size += rows.pop() as number;
      hits += positives.pop() as number;
    }
    starts.push(start);
    rows.push(size);
    positives.push(hits);
  }
  return starts.map((start, i) => ({
    start,
    rows: rows[i] as number,
    positives: positives[i] as number,
  }));
}

/** Scores 10, 20, 20, 30, 40 with labels 0, 0, 1, 0, 1 give 0, ⅓, ⅓, ⅓, 1. */
export function fitIsotonic(ranking: Ranking): IsotonicFit {
  const fit: IsotonicFit = { method: 'isotonic', scores: [], values: [] };
  const blocks = blocksOf(ranking);
  for (const [i, { start, rows, positives }] of blocks.entries()) {
    const last = (blocks[i + 1]?.start ?? ranking.scores.length) - 1;
    for (const index of new Set([start, last])) {
      fit.scores.push(ranking.scores[index] as number);
      fit.values.push(positives / rows);
    }
  }
  return fit;
}

export function applyIsotonic({ scores, values }: IsotonicFit, score: number): number {
  return interpolate(scores, values, values, score);
}
