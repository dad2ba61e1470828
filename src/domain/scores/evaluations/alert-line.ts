import { MAX_SCORE, riskScoreOf } from '../../shared/scale.ts';
import type { Class, Ranking } from '../datasets/ranking.ts';
import { type Confusion, confusionOf } from './confusion.ts';

/** A threshold as a calibration's alert line, which is whole and has a threshold on either side. */

export interface AlertLine {
  readonly medium_threshold: number | null;
  readonly thresholds: Readonly<Record<`${'low' | 'medium' | 'high'}_threshold`, number>> | null;
  readonly rounded: Confusion | null;
  readonly warnings: string[];
}

export function noLine(...warnings: string[]): AlertLine {
  return { medium_threshold: null, thresholds: null, rounded: null, warnings };
}

const UNROUNDED = 'use a policy, which takes the threshold unrounded';

/** Low lines are coarse where positives are rare. A quantile does not suit 1%, which lies above its 99. */
function remedyAt(line: number): string {
  const spread =
    'spread the scores: fit again with a base_rate of 0.5 or, for a rate above 2%, as quantile';
  return `${line < 25 ? spread : 'allow more errors'}; or ${UNROUNDED}`;
}

/** It is rounded to the side that keeps the rate of `guarded`. `unit` is the score that makes a risk score of 100. */
export function alertLineOf(
  ranking: Ranking,
  threshold: number,
  unit: number | undefined,
  guarded?: Class,
): AlertLine {
  if (unit === undefined) {
    return noLine(
      'thresholds is null, since these values are not on a scale of 0–1; give a calibrator that is, or a scale',
    );
  }
  const risk = riskScoreOf(threshold / unit);
  // A threshold for negatives is a hair above one of them, whose risk score may be a whole number.
  const line = guarded
    ? guarded === 'negatives'
      ? Math.floor(risk) + 1
      : Math.min(Math.floor(risk), MAX_SCORE - 1)
    : Math.round(risk);
  if (line <= 0 || line >= MAX_SCORE) {
    return noLine(
      `thresholds is null, since the alert line would be ${line}, and must be from 1 to 99; ${remedyAt(line)}`,
    );
  }

  const rounded = confusionOf(ranking, (line * unit) / MAX_SCORE);
  // The others lie as they do round the default line: 30 and 85 for 60.
  const [low_threshold, high_threshold] = [
    Math.floor(line / 2),
    Math.ceil(line + ((MAX_SCORE - line) * 5) / 8),
  ];
  return {
    medium_threshold: line,
    thresholds: { low_threshold, medium_threshold: line, high_threshold },
    rounded,
    warnings: lossWarnings(confusionOf(ranking, threshold), rounded, line),
  };
}

/** Rounding that costs a tenth of the recall, or adds half as many false positives again, and more than a few rows. */
function lossWarnings(exact: Confusion, rounded: Confusion, line: number): string[] {
  const change = (rate: 'recall' | 'false_positive_rate'): string[] => [
    `Rounding to a whole alert line takes the ${rate} from ${exact[rate]?.value.toFixed(3)} to ${rounded[rate]?.value.toFixed(3)}; ${remedyAt(line)}`,
  ];
  if (exact.tp - rounded.tp > Math.max(exact.tp / 10, 1)) return change('recall');
  return rounded.fp - exact.fp > Math.max(exact.fp / 2, 5) ? change('false_positive_rate') : [];
}
