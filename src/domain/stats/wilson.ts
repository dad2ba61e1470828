/** A share with its 95% interval. */
export interface Rate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

const Z = 1.959963984540054;

/** Wilson's score interval: 81 of 263 gives 0.2553 to 0.3662. A share of nothing is `null`. */
export function wilson(count: number, total: number): Rate | null {
  if (total === 0) return null;
  const middle = count + Z ** 2 / 2;
  const reach = Z * Math.sqrt((count * (total - count)) / total + Z ** 2 / 4);
  return {
    value: count / total,
    low: count === 0 ? 0 : (middle - reach) / (total + Z ** 2),
    high: count === total ? 1 : (middle + reach) / (total + Z ** 2),
  };
}

export function share(count: number, total: number): number | null {
  return total === 0 ? null : count / total;
}
