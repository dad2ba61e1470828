import { invalid } from '../../shared/refusal.ts';
import { MAX_SCORE, riskScoreOf } from '../../shared/scale.ts';
import type { Table } from '../datasets/table.ts';
import { certify, cheapestThreshold, type Guarantee, rowsNeeded } from './certify.ts';
import { type Evaluation, evaluationOf, type Question, scoredOf } from './evaluate.ts';

export type Goal = Guarantee | { readonly missCost: number };

export interface Chosen extends Evaluation {
  readonly threshold: number | null;
  readonly medium_threshold: number | null;
  readonly needed: number | null;
  readonly confidence: number | null;
}

/** Finds the threshold that meets a goal, and evaluates the scores at it. */
export function chooseThreshold(table: Table, question: Question, goal: Goal): Chosen {
  const scored = scoredOf(table, question);
  const { totals } = scored.whole;
  if ('missCost' in goal) {
    if (totals.negatives === 0 || totals.positives === 0) {
      throw invalid('miss_cost', 'needs rows of both classes to weigh against each other');
    }
    const threshold = cheapestThreshold(scored.whole, goal.missCost);
    return {
      threshold,
      medium_threshold: alertLineOf(threshold, scored.unit, Math.round),
      needed: null,
      confidence: null,
      ...evaluationOf(scored, threshold),
    };
  }

  const threshold = certify(scored.whole, goal);
  const evaluation = evaluationOf(scored, threshold ?? undefined);
  const needed = threshold === null ? rowsNeeded(goal) : null;
  if (needed !== null) {
    const shortfall = `it takes ${needed} ${goal.of}, and there are ${totals[goal.of]}`;
    evaluation.warnings.unshift(`No threshold can be certified: ${shortfall}`);
  }
  // The threshold is a hair above a negative, whose risk score may be a whole number.
  const toSafeSide = (score: number) => Math.floor(score) + Number(goal.of === 'negatives');
  const medium_threshold = alertLineOf(threshold, scored.unit, toSafeSide);
  return { threshold, medium_threshold, needed, confidence: goal.confidence, ...evaluation };
}

/** A threshold as a calibration's alert line, which is whole and has a threshold on either side. */
function alertLineOf(
  threshold: number | null,
  unit: number | undefined,
  round: (score: number) => number,
): number | null {
  if (threshold === null || unit === undefined) return null;
  const line = round(riskScoreOf(threshold / unit));
  return line > 0 && line < MAX_SCORE ? line : null;
}
