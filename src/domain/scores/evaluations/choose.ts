import { invalid } from '../../shared/refusal.ts';
import type { Table } from '../datasets/table.ts';
import { type AlertLine, alertLineOf, noLine } from './alert-line.ts';
import { certify, cheapestThreshold, type Guarantee, rowsNeeded } from './certify.ts';
import { type Evaluation, evaluationOf, type Question, scoredOf } from './evaluate.ts';

export type Goal = Guarantee | { readonly missCost: number };

export interface Chosen extends Evaluation, AlertLine {
  readonly threshold: number | null;
  readonly needed: number | null;
  readonly confidence: number | null;
  readonly guarantee: string | null;
}

const TERMS =
  'The rate holds for independent events like these rows. The guarantee ends when learning moves the line, so set the strategy to off; bursts of related events weaken it';

/** Finds the threshold that meets a goal, and evaluates the scores at it. */
export function chooseThreshold(table: Table, question: Question, goal: Goal): Chosen {
  const scored = scoredOf(table, question);
  const { whole, unit } = scored;
  const guarantee = 'missCost' in goal ? undefined : goal;
  if (!guarantee && (whole.totals.negatives === 0 || whole.totals.positives === 0)) {
    throw invalid('miss_cost', 'needs rows of both classes to weigh against each other');
  }

  const threshold =
    'missCost' in goal ? cheapestThreshold(whole, goal.missCost) : certify(whole, goal);
  const needed = guarantee && threshold === null ? rowsNeeded(guarantee) : null;
  const of = guarantee?.of ?? 'rows';
  const line =
    threshold === null
      ? noLine(
          `No threshold can be certified: it takes ${needed} ${of}, and there are ${whole.totals[of]}`,
        )
      : alertLineOf(whole, threshold, unit, guarantee?.of);
  const evaluation = evaluationOf(scored, threshold ?? undefined);
  return {
    threshold,
    ...line,
    needed,
    confidence: guarantee?.confidence ?? null,
    guarantee: guarantee && threshold !== null ? TERMS : null,
    ...evaluation,
    warnings: [...line.warnings, ...evaluation.warnings],
  };
}
