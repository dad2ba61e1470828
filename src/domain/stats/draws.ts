/** Draws whole numbers below a bound, by a linear congruential sequence: the same each time for a seed. */
export function drawerOf(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}
