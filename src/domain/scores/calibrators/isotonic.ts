import type { Ranking } from '../datasets/ranking.ts';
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
  const { length } = ranking.scores;
  const starts = new Uint32Array(length);
  const rows = new Uint32Array(length);
  const positives = new Uint32Array(length);
  let top = -1;
  for (let i = 0; i < length; i++) {
    let start = i;
    let hits = ranking.positives[i] as number;
    let size = hits + (ranking.negatives[i] as number);
    // Shares are compared crosswise, in whole numbers, which is exact.
    for (; top >= 0 && (positives[top] as number) * size >= hits * (rows[top] as number); top--) {
      start = starts[top] as number;
      size += rows[top] as number;
      hits += positives[top] as number;
    }
    top += 1;
    starts[top] = start;
    rows[top] = size;
    positives[top] = hits;
  }
  return Array.from(starts.subarray(0, top + 1), (start, i) => ({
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
