import { NO_POINT } from '../shared/tally.ts';
import { type PointCell, totalOf } from './cells.ts';

/** The parts of the scores whose shares are compared. They go by score points, never by levels. */

export interface Part {
  readonly side: 'above' | 'below' | 'unscored';
  /** It belongs to the part. */
  readonly point: number;
  /** Too small a part for the PSI to notice, so it is sized by the ratio of its shares. */
  readonly isTail: boolean;
}

/** Tails hold between these shares of a period, and each is `step` times the one inside it. */
const TAIL = { least: 0.001, most: 0.2, step: 1.5, events: 10 };

export const UNSCORED: Part = { side: 'unscored', point: NO_POINT, isTail: true };

/** Whether a point is in the part. Undefined where it has no say: no score is not a low score. */
export function holds({ side, point: edge }: Part, point: number): boolean | undefined {
  if (side === 'unscored') return point === NO_POINT;
  if (point === NO_POINT) return undefined;
  return side === 'above' ? point >= edge : point <= edge;
}

/** The tails at each of `sides`, and all that is above each edge between two bins. */
export function partsOf(
  scored: readonly PointCell[],
  bins: readonly PointCell[],
  sides: readonly ('above' | 'below')[],
): Part[] {
  const total = totalOf(scored);
  if (total.reference === 0 || total.current === 0) return [];
  const parts = bins.slice(1).map(({ point }): Part => ({ side: 'above', point, isTail: false }));
  for (const side of sides) {
    let [reference, current, wanted] = [0, 0, TAIL.least];
    for (const cell of side === 'above' ? scored.toReversed() : scored) {
      [reference, current] = [reference + cell.reference, current + cell.current];
      const share = Math.max(reference / total.reference, current / total.current);
      if (share > TAIL.most) break;
      if (share < wanted || reference + current < TAIL.events) continue;
      parts.push({ side, point: cell.point, isTail: true });
      wanted = share * TAIL.step;
    }
  }
  return parts;
}
