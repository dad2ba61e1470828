import gammainc from '@stdlib/math-base-special-gammainc';

/** The chance that a chi-square variable exceeds `statistic`: 0.05 for 3.841 with one degree. */
export function chiSquareTail(statistic: number, degrees: number): number {
  if (statistic === Number.POSITIVE_INFINITY) return 0;
  return statistic > 0 ? gammainc(statistic / 2, degrees / 2, true, true) : 1;
}
