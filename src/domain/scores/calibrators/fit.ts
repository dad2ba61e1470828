import { clamp } from '../../shared/cuts.ts';
import { MAX_MAGNITUDE } from '../../shared/scale.ts';
import { type Ranking, rangeOf, spreadOf } from '../datasets/ranking.ts';
import { applyBeta, type BetaFit, fitBeta } from './beta.ts';
import { applyIsotonic, fitIsotonic, type IsotonicFit } from './isotonic.ts';
import { applyPlatt, fitPlatt, type PlattFit } from './platt.ts';
import { applyQuantile, fitQuantile, type QuantileFit } from './quantile.ts';

/** The methods that give a probability, simplest first. */
export const PROBABILITY_METHODS = ['identity', 'platt', 'beta', 'isotonic'] as const;
export const METHODS = ['min_max', 'z_score', 'quantile', ...PROBABILITY_METHODS] as const;
export type Method = (typeof METHODS)[number];

/** One curve from raw scores to values. It is stored as JSON. */
export type Fit = Curve & {
  /** What the odds are then multiplied by, to correct for classes that were resampled. */
  readonly odds?: number;
};

type Curve =
  | { readonly method: 'identity'; readonly scale: number }
  | { readonly method: 'min_max'; readonly min: number; readonly max: number }
  | { readonly method: 'z_score'; readonly mean: number; readonly deviation: number }
  | QuantileFit
  | PlattFit
  | BetaFit
  | IsotonicFit;

export interface FitOptions {
  /** For `identity` and `beta`: the score that stands for a probability of 1. */
  readonly scale: number;
  /** For `quantile`: about how many scores to keep. */
  readonly knots: number;
}

export function givesProbability(method: Method | 'auto'): boolean {
  return method !== 'min_max' && method !== 'z_score' && method !== 'quantile';
}

export function givesUnitRange(method: Method): boolean {
  return method !== 'z_score';
}

export function fitOf(method: Method, ranking: Ranking, { scale, knots }: FitOptions): Fit {
  switch (method) {
    case 'identity':
      return { method, scale };
    case 'min_max':
      return { method, ...rangeOf(ranking) };
    case 'z_score':
      return { method, ...spreadOf(ranking) };
    case 'quantile':
      return fitQuantile(ranking, knots);
    case 'platt':
      return fitPlatt(ranking);
    case 'beta':
      return fitBeta(ranking, scale);
    case 'isotonic':
      return fitIsotonic(ranking);
  }
}

export function applyFit(fit: Fit, score: number): number {
  const value = applyCurve(fit, score);
  return fit.odds === undefined ? value : (fit.odds * value) / (fit.odds * value + (1 - value));
}

/** A fold may hold a single distinct score, so a spread of 0 must still give a number. */
function applyCurve(fit: Curve, score: number): number {
  switch (fit.method) {
    case 'identity':
      return clamp(score / fit.scale, 0, 1);
    case 'min_max':
      return clamp((score - fit.min) / (fit.max - fit.min || 1), 0, 1);
    case 'z_score':
      return clamp((score - fit.mean) / (fit.deviation || 1), -MAX_MAGNITUDE, MAX_MAGNITUDE);
    case 'quantile':
      return applyQuantile(fit, score);
    case 'platt':
      return applyPlatt(fit, score);
    case 'beta':
      return applyBeta(fit, score);
    case 'isotonic':
      return applyIsotonic(fit, score);
  }
}

const CURVE_STEPS = 100;

/** Points that draw a fit: equal steps over a range, and as many of the fit's own corners. */
export function curveOfFit(
  fit: Fit,
  { min, max }: ReturnType<typeof rangeOf>,
): { score: number; value: number }[] {
  const steps = Array.from(
    { length: CURVE_STEPS },
    (_, i) => min + ((max - min) * i) / CURVE_STEPS,
  );
  const knots = 'scores' in fit ? fit.scores : [];
  const corners = knots.filter((_, i) => i % Math.ceil(knots.length / CURVE_STEPS) === 0);
  return [...new Set([...steps, ...corners, max])]
    .sort((a, b) => a - b)
    .map((score) => ({ score, value: applyFit(fit, score) }));
}
