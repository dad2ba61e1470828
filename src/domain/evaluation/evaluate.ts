import { calibrateColumn, type Model } from '../calibrators/model.ts';
import { invalid } from '../refusal.ts';
import type { Ranking } from '../scores/ranking.ts';
import { type Choice, rankRows, sampleOf } from '../scores/sample.ts';
import type { Table } from '../scores/table.ts';
import { quoteAll } from '../wording.ts';
import { certify, cheapestThreshold, type Guarantee, rowsNeeded } from './certify.ts';
import { type Confusion, type CurvePoint, confusionOf, curveOf } from './confusion.ts';
import { differencesOf } from './differences.ts';
import {
  type Figures,
  figuresOf,
  inversionWarnings,
  type Reading,
  readingOf,
  readingOfMethod,
} from './figures.ts';
import { type ReliabilityPoint, reliabilityOf } from './probability.ts';
import { equalErrorOf } from './roc.ts';

const CURVE_POINTS = { whole: 200, segment: 20 };

export interface Question extends Choice {
  readonly model?: Model;
  readonly scale?: number;
}

interface Report extends Figures {
  readonly reliability: ReliabilityPoint[];
  readonly curve: CurvePoint[];
  readonly confusion: Confusion | null;
  readonly warnings: string[];
}

export interface Evaluation extends Report {
  readonly segments: (Report & { value: string; differs: boolean; differs_in: string[] })[];
}

export type Goal = Guarantee | { readonly missCost: number };

export interface Chosen extends Evaluation {
  readonly threshold: number | null;
  readonly needed: number | null;
  readonly confidence: number | null;
}

export function evaluate(table: Table, question: Question, threshold?: number): Evaluation {
  return evaluationOf(scoredOf(table, question), threshold);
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
    return { threshold, needed: null, confidence: null, ...evaluationOf(scored, threshold) };
  }

  const threshold = certify(scored.whole, goal);
  const evaluation = evaluationOf(scored, threshold ?? undefined);
  const needed = threshold === null ? rowsNeeded(goal) : null;
  if (needed !== null) {
    const shortfall = `it takes ${needed} ${goal.of}, and there are ${totals[goal.of]}`;
    evaluation.warnings.unshift(`No threshold can be certified: ${shortfall}`);
  }
  return { threshold, needed, confidence: goal.confidence, ...evaluation };
}

interface Scored {
  readonly whole: Ranking;
  readonly segments: readonly { readonly value: string; readonly ranking: Ranking }[];
  readonly reading: Reading;
  readonly warnings: readonly string[];
}

function scoredOf(table: Table, question: Question): Scored {
  const { model } = question;
  const raw = sampleOf(table, question);
  const sample = model ? { ...raw, scores: calibrateColumn(model, raw.scores, table) } : raw;
  const whole = rankRows(sample, sample.rows);
  return {
    whole,
    segments: sample.groups.map(({ value, rows }) => ({ value, ranking: rankRows(sample, rows) })),
    reading: model ? readingOfMethod(model.pooled.method) : readingOf(whole, question.scale),
    warnings: sample.warnings,
  };
}

function evaluationOf(scored: Scored, threshold: number | undefined): Evaluation {
  const { whole, reading } = scored;
  const overall = reportOf(whole, reading, threshold, CURVE_POINTS.whole);
  const differences = differencesOf(
    scored.segments.map(({ ranking }) => ranking),
    threshold ?? equalErrorOf(whole)?.threshold,
    reading.scale,
  );
  const segments = scored.segments.map(({ value, ranking }, i) => ({
    value,
    differs: Boolean(differences[i]?.length),
    differs_in: differences[i] ?? [],
    ...reportOf(ranking, reading, threshold, CURVE_POINTS.segment),
  }));

  const warnings = [...scored.warnings, ...overall.warnings];
  const lopsided = segments.filter(({ auc }) => auc === null).map(({ value }) => value);
  if (lopsided.length > 0) {
    warnings.push(`These segments are of one class, so have no auc or eer: ${quoteAll(lopsided)}`);
  }
  return { ...overall, segments, warnings };
}

function reportOf(
  ranking: Ranking,
  reading: Reading,
  threshold: number | undefined,
  points: number,
): Report {
  const { figures, warnings } = figuresOf(ranking, reading);
  const confusion = threshold === undefined ? null : confusionOf(ranking, threshold);
  if (confusion?.precision === null) {
    warnings.push('precision is undefined: no score reaches the threshold');
  }
  return {
    ...figures,
    confusion,
    reliability: reading.scale === undefined ? [] : reliabilityOf(ranking, reading.scale),
    curve: curveOf(ranking, points),
    warnings: [...inversionWarnings(figures.auc), ...warnings],
  };
}
