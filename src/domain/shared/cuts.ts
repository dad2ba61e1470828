/** Ordered cuts on a number: n cuts make n + 1 bands. */

/** The band that holds a value. A value on a cut is above it: `bandOf([30, 60], 60)` is 2. */
export function bandOf(cuts: readonly number[], value: number): number {
  let band = 0;
  for (const cut of cuts) {
    if (value < cut) break;
    band += 1;
  }
  return band;
}

/** The index of the first cut that is not below the next one, if there is any. */
export function firstOutOfOrder(cuts: readonly number[]): number | undefined {
  const index = cuts.findIndex((cut, i) => cut >= (cuts[i + 1] ?? Number.POSITIVE_INFINITY));
  return index < 0 ? undefined : index;
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}
