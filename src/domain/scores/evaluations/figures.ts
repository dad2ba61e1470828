import { invalid } from '../../shared/refusal.ts';
import { givesProbability, type Method } from '../calibrators/fit.ts';
import { type Ranking, rangeOf } from '../datasets/ranking.ts';
import { brierOf, eceOf, logLossOf, recalibratedBrierOf } from './probability.ts';
import { aucOf, equalErrorOf } from './roc.ts';

export interface Figures {
  readonly rows: number;
  readonly positives: number;
  readonly auc: number | null;
  readonly eer: number | null;
  readonly brier: number | null;
  readonly log_loss: number | null;
  readonly ece: number | null;
  readonly miscalibration: number | null;
  readonly discrimination: number;
  readonly uncertainty: number;
}

/** Whether scores are probabilities: on which scale, or else why not. */
export type Reading =
  { readonly scale: number } | { readonly scale: undefined; readonly reason: string };

/** Raw scores are probabilities when they lie within 0–1, or within the `scale` that was given. */
export function readingOf(ranking: Ranking, scale: number | undefined): Reading {
  const { min, max } = rangeOf(ranking);
  if (!(min < 0 || max > (scale ?? 1))) return { scale: scale ?? 1 };
  const range = `the scores run from ${min} to ${max}`;
  if (scale !== undefined) throw invalid('scale', `says 0 to ${scale}, but ${range}`);
  const hint = min >= 0 ? '; if they are probabilities on another scale, give scale' : '';
  return { scale: undefined, reason: range + hint };
}

export function readingOfMethod(method: Method): Reading {
  if (givesProbability(method)) return { scale: 1 };
  return { scale: undefined, reason: `${method} does not give one` };
}

/** The figures of one set of rows, with the reason for each that is `null`. */
export function figuresOf(
  ranking: Ranking,
  reading: Reading,
): { readonly figures: Figures; readonly warnings: string[] } {
  const { rows, positives } = ranking.totals;
  const { scale } = reading;
  const auc = aucOf(ranking);
  const brier = scale === undefined ? null : brierOf(ranking, scale);
  const logLoss = scale === undefined ? null : logLossOf(ranking, scale);
  const recalibrated = recalibratedBrierOf(ranking);
  const uncertainty = (positives * (1 - positives / rows)) / rows;

  const warnings: string[] = [];
  if (auc === null) {
    const cause = `the rows are all of one class (label ${positives === 0 ? 0 : 1})`;
    warnings.push(`auc, eer and the other class's rates are undefined: ${cause}`);
  }
  if (reading.scale === undefined) {
    warnings.push(`brier, log_loss, ece and miscalibration need a probability: ${reading.reason}`);
  }
  if (logLoss === Number.POSITIVE_INFINITY) {
    warnings.push('log_loss is infinite: an outcome happened that had a probability of 0');
  }
  const figures: Figures = {
    rows,
    positives,
    auc,
    eer: equalErrorOf(ranking)?.rate ?? null,
    brier,
    log_loss: Number.isFinite(logLoss) ? logLoss : null,
    ece: scale === undefined ? null : eceOf(ranking, scale),
    // Neither part can be negative, other than by rounding.
    miscalibration: brier === null ? null : Math.max(0, brier - recalibrated),
    discrimination: Math.max(0, uncertainty - recalibrated),
    uncertainty,
  };
  return { figures, warnings };
}

export function inversionWarnings(auc: number | null): string[] {
  if (auc === null || auc >= 0.5) return [];
  const remedy = 'label 1 should be what a high score indicates, so check positive on the upload';
  return [`The scores run against the labels (AUC ${auc.toFixed(3)}): ${remedy}`];
}
