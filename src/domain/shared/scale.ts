/** The scale of 0 to 100 that risk scores have, and the bounds of raw scores. */

export const MAX_SCORE = 100;

export const POINTS = MAX_SCORE + 1;

/** Thresholds are whole, so a score and its point always have the same level. */
export function pointOf(score: number): number {
  return Math.floor(score);
}

/** 100 × a value from 0 to 1. The rounding keeps 0.29 from becoming 28.999…, below its threshold. */
export function riskScoreOf(value: number): number {
  return Math.round(value * MAX_SCORE * 1e12) / 1e12;
}

/** Past this, sums of squares could overflow. */
export const MAX_MAGNITUDE = 1e100;
