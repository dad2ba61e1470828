import { logistic } from '../../stats/logistic.ts';
import { type Ranking, spreadOf } from '../datasets/ranking.ts';

/** p = 1 / (1 + exp(−(slope × (score − mean) / deviation + intercept))) */
export interface PlattFit {
  readonly method: 'platt';
  readonly mean: number;
  readonly deviation: number;
  readonly slope: number;
  readonly intercept: number;
}

const MAX_PASSES = 200;

/**
 * A logistic curve by maximum likelihood, on Platt's smoothed targets: (n₁ + 1) / (n₁ + 2) for a
 * positive and 1 / (n₀ + 2) for a negative, which keep the slope finite when the classes do not
 * overlap. Scores 0, 0, 100, 100 with labels 0, 0, 1, 1 give 0.25 and 0.75.
 */
export function fitPlatt(ranking: Ranking): PlattFit {
  const { mean, deviation } = spreadOf(ranking);
  const { negatives, positives, rows } = ranking.totals;
  const intercept = Math.log((positives + 1) / (negatives + 1));
  let fit: PlattFit = { method: 'platt', mean, deviation: deviation || 1, slope: 0, intercept };
  let here = newtonStep(ranking, fit);

  // Newton's method, halving any step that does not lower the loss.
  for (let pass = 0, length = 1; pass < MAX_PASSES && length > 1e-10; pass++) {
    const next = {
      ...fit,
      slope: fit.slope + length * here.slope,
      intercept: fit.intercept + length * here.intercept,
    };
    // This close, a step squares the error, and the fall in the loss is lost in its rounding.
    if (here.gain < 1e-12 * rows) return next;
    const there = newtonStep(ranking, next);
    if (there.loss < here.loss) [fit, here, length] = [next, there, 1];
    else length /= 2;
  }
  return fit;
}

interface Step {
  readonly loss: number;
  /** The changes that would reach the least loss, were it quadratic. */
  readonly slope: number;
  readonly intercept: number;
  /** Twice the fall in the loss that they promise. */
  readonly gain: number;
}

export function plattTargets({ totals }: Ranking): { readonly low: number; readonly high: number } {
  return { low: 1 / (totals.negatives + 2), high: (totals.positives + 1) / (totals.positives + 2) };
}

function newtonStep(ranking: Ranking, fit: PlattFit): Step {
  const { scores, negatives, positives } = ranking;
  const { low, high } = plattTargets(ranking);
  const { mean, deviation, slope, intercept } = fit;
  let loss = 0;
  let errors = 0;
  let errorsByX = 0;
  let weights = 0;
  let weightsByX = 0;
  let weightsByXX = 0;
  for (let i = 0; i < scores.length; i++) {
    const x = ((scores[i] as number) - mean) / deviation;
    const rows = (negatives[i] as number) + (positives[i] as number);
    const target = (negatives[i] as number) * low + (positives[i] as number) * high;
    const logit = slope * x + intercept;
    const odds = Math.exp(-Math.abs(logit));
    const likelier = 1 / (1 + odds);
    const error = target - rows * (logit >= 0 ? likelier : odds * likelier);
    const weight = rows * odds * likelier * likelier;
    loss += rows * (Math.max(logit, 0) - Math.log(likelier)) - target * logit;
    errors += error;
    errorsByX += error * x;
    weights += weight;
    weightsByX += weight * x;
    weightsByXX += weight * x * x;
  }

  const center = weightsByX / weights;
  const spread = weightsByXX - center * weightsByX;
  const bySlope = spread > 0 ? (errorsByX - center * errors) / spread : 0;
  const byIntercept = errors / weights - center * bySlope;
  const gain = bySlope * errorsByX + byIntercept * errors;
  return { loss, slope: bySlope, intercept: byIntercept, gain };
}

export function applyPlatt({ mean, deviation, slope, intercept }: PlattFit, score: number): number {
  return logistic((slope * (score - mean)) / deviation + intercept);
}
