import { countBelow } from '../../stats/search.ts';

/**
 * A line through ascending knots, flat outside them. It reaches knot i at the height `arriving[i]`
 * and leaves it from `leaving[i]`; on the knot itself it is halfway between the two.
 */
export function interpolate(
  knots: readonly number[],
  arriving: readonly number[],
  leaving: readonly number[],
  score: number,
): number {
  const next = countBelow(knots, score);
  if (next === knots.length) return leaving[next - 1] as number;
  const [right, top] = [knots[next] as number, arriving[next] as number];
  if (score === right) return (top + (leaving[next] as number)) / 2;
  if (next === 0) return top;
  const [left, bottom] = [knots[next - 1] as number, leaving[next - 1] as number];
  return Math.min(top, bottom + (top - bottom) * ((score - left) / (right - left)));
}
