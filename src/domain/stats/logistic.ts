/** The probability that has these log-odds: 0 gives 0.5, and ln 3 gives 0.75. */
export function logistic(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}
