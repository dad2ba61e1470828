import { count, quoteAll } from '../../shared/wording.ts';
import { givesUnitRange } from '../calibrators/fit.ts';
import { calibrateColumn, type Model } from '../calibrators/model.ts';
import type { Ranking } from '../datasets/ranking.ts';
import { type Choice, rankRows, type Sample, sampleOf } from '../datasets/sample.ts';
import type { Table } from '../datasets/table.ts';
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
  /** Of the scores that the model was fitted on. */
  readonly range?: { readonly min: number; readonly max: number };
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

export function evaluate(table: Table, question: Question, threshold?: number): Evaluation {
  return evaluationOf(scoredOf(table, question), threshold);
}

interface Scored {
  readonly whole: Ranking;
  readonly segments: readonly { readonly value: string; readonly ranking: Ranking }[];
  readonly reading: Reading;
  /** The score that makes a risk score of 100, if there is one. */
  readonly unit: number | undefined;
  readonly warnings: readonly string[];
}

export function scoredOf(table: Table, question: Question): Scored {
  const { model } = question;
  const raw = sampleOf(table, question);
  const sample = model ? { ...raw, scores: calibrateColumn(model, raw.scores, table) } : raw;
  const whole = rankRows(sample, sample.rows);
  const reading = model ? readingOfMethod(model.pooled.method) : readingOf(whole, question.scale);
  return {
    whole,
    segments: sample.groups.map(({ value, rows }) => ({ value, ranking: rankRows(sample, rows) })),
    reading,
    unit: model ? (givesUnitRange(model.pooled.method) ? 1 : undefined) : reading.scale,
    warnings: [...sample.warnings, ...rangeWarnings(raw, question)],
  };
}

/** A few scores beyond the fitted ones are natural; many mean another scale, or another model. */
function rangeWarnings({ scores, rows }: Sample, { range }: Question): string[] {
  if (range === undefined) return [];
  const { min, max } = range;
  const { length } = rows.filter(
    (row) => (scores[row] as number) < min || (scores[row] as number) > max,
  );
  if (length <= rows.length / 10) return [];
  return [
    `The calibrator was fitted on scores from ${min} to ${max}, and beyond them lie ${count(length, 'row')}`,
  ];
}

export function evaluationOf(scored: Scored, threshold: number | undefined): Evaluation {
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
