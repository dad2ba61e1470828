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
