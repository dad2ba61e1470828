import { nextUp } from './next-up.ts';

/** The first index below `length` from which `holds` is true, or else `length`. */
export function firstWhere(length: number, holds: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** How many of the ascending values are below `value`. */
export function countBelow(ascending: ArrayLike<number>, value: number): number {
  return firstWhere(ascending.length, (i) => (ascending[i] as number) >= value);
}

/** A cut with exactly `count` of the ascending values below it: midway between two, where it can be. */
export function cutAfter(ascending: ArrayLike<number>, count: number): number {
  const [below, above] = [ascending[count - 1], ascending[count]];
  if (below === undefined) return above as number;
  return Math.max(nextUp(below), (below + (above ?? below)) / 2);
}
