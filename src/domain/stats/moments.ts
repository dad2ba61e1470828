export interface Moments {
  readonly mean: number;
  /** Of the population: the squares are divided by n. */
  readonly deviation: number;
}

/** Of ascending values, each counted `weight` times. 2, 4, 4, 4, 5, 5, 7, 9 gives 5 and 2. */
export function momentsOf(
  ascending: Float64Array,
  weight: (index: number) => number = () => 1,
): Moments {
  // Measured from the lowest value in units of the range, so that no square underflows.
  const origin = ascending[0] as number;
  const unit = (ascending.at(-1) as number) - origin || 1;
  let [total, first, second] = [0, 0, 0];
  for (let i = 0; i < ascending.length; i++) {
    total += weight(i);
    first += (weight(i) * ((ascending[i] as number) - origin)) / unit;
  }
  const middle = first / total;
  for (let i = 0; i < ascending.length; i++) {
    second += weight(i) * (((ascending[i] as number) - origin) / unit - middle) ** 2;
  }
  return { mean: origin + middle * unit, deviation: Math.sqrt(second / total) * unit };
}
