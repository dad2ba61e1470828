export interface Proportion {
  readonly count: number;
  readonly total: number;
}

/**
 * Fisher's exact test that two proportions are equal: twice the smaller tail of the hypergeometric
 * distribution. 3 of 4 against 1 of 4 gives 34/70.
 */
export function fisher(a: Proportion, b: Proportion): number {
  const count = a.count + b.count;
  const mode = Math.floor(((a.total + 1) * (count + 1)) / (a.total + b.total + 2));
  /** P(k + 1) / P(k), where k is how many of the count fall to `a`. */
  const ratio = (k: number): number =>
    ((a.total - k) * (count - k)) / ((k + 1) * (b.total - count + k + 1));

  // Weights relative to the mode need no factorials, and vanish past the ends of the range.
  let [all, atMost, atLeast] = [0, 0, 0];
  function add(k: number, weight: number): void {
    all += weight;
    if (k <= a.count) atMost += weight;
    if (k >= a.count) atLeast += weight;
  }
  for (let k = mode, weight = 1; weight > 1e-300; weight *= ratio(k++)) add(k, weight);
  for (let k = mode - 1, weight = 1 / ratio(k); weight > 1e-300; weight /= ratio(--k)) {
    add(k, weight);
  }
  return Math.min(1, (2 * Math.min(atMost, atLeast)) / all);
}
