import { clamp } from '../../shared/cuts.ts';
import { invalid } from '../../shared/refusal.ts';
import { quoteAll } from '../../shared/wording.ts';
import {
  type Fit,
  fitOf,
  givesProbability,
  givesUnitRange,
  type Method,
} from '../calibrators/fit.ts';
import type { Model } from '../calibrators/model.ts';
import { type Ranking, rangeOf, rankUnlabelled } from '../datasets/ranking.ts';
import { type Choice, rankRows, type Sample, sampleOf } from '../datasets/sample.ts';
import { pick } from '../datasets/select.ts';
import type { Table } from '../datasets/table.ts';
import { inversionWarnings } from '../evaluations/figures.ts';
import { aucOf } from '../evaluations/roc.ts';
import { choose, meets, VALIDATION_NEEDS, type Validation } from './choose.ts';
import { outOfFold, type Part } from './validate.ts';

/** The least that a segment needs for a fit of its own. */
const SEGMENT_NEEDS = { rows: 50, ofEachClass: 10 };
/** Isotonic regression overfits below about this many rows. */
const ISOTONIC_ROWS = 1000;

export interface Recipe extends Choice {
  readonly method: Method | 'auto';
  readonly scale?: number;
  /** The share of positives in real traffic, where the rows have another. */
  readonly base_rate?: number;
}

export interface Trained {
  readonly model: Model;
  readonly rows: number;
  readonly positives: number;
  readonly range: { readonly min: number; readonly max: number };
  readonly segments: { value: string; rows: number; fit: 'own' | 'pooled' }[];
  readonly validation: Validation;
  readonly warnings: string[];
}

export function train(table: Table, recipe: Recipe): Trained {
  const needsLabels = givesProbability(recipe.method);
  const sample = sampleOf(table, recipe, needsLabels);
  const labelled = rankRows(sample, sample.rows);
  const rankToFit = (rows: Uint32Array): Ranking =>
    needsLabels ? rankRows(sample, rows) : rankUnlabelled(pick(sample.scores, rows));
  const whole = needsLabels ? labelled : rankToFit(sample.rows);
  checkSupport(whole, needsLabels);

  const own = sample.groups
    .map((group) => ({ ...group, ranking: rankToFit(group.rows) }))
    .filter(({ ranking }) => ranking.scores.length > 1)
    .filter(({ ranking }) => meets(ranking, SEGMENT_NEEDS, needsLabels));
  // Segments share a budget of knots, so that a calibrator stays small enough to keep in memory.
  const knots = clamp(Math.floor(50_000 / (own.length + 1)), 100, 10_000);
  const options = { scale: recipe.scale ?? 1, knots };
  const { method, validation, warnings } = choose(recipe, labelled, (methods) =>
    outOfFold(partsOf(sample, labelled, own), methods, options),
  );

  const fitted = method === 'identity' ? [] : own;
  const hasOwn = new Set(fitted.map(({ value }) => value));
  const pooled = sample.groups.filter(({ value }) => !hasOwn.has(value)).map(({ value }) => value);
  if (pooled.length > 0 && method !== 'identity') {
    const { rows, ofEachClass } = SEGMENT_NEEDS;
    const needs = `${rows} rows of varied scores${needsLabels ? `, with ${ofEachClass} of each class` : ''}`;
    warnings.push(`These segments lack ${needs}, so use the pooled fit: ${quoteAll(pooled)}`);
  }
  if (method === 'isotonic' && whole.totals.rows < ISOTONIC_ROWS && recipe.method !== 'auto') {
    warnings.push(`With under ${ISOTONIC_ROWS} rows isotonic tends to overfit; compare with auto`);
  }
  const { base_rate: rate } = recipe;
  const { negatives, positives } = whole.totals;
  const odds = rate === undefined ? undefined : ((rate / (1 - rate)) * negatives) / positives;
  const fitOn = (ranking: Ranking): Fit => ({ ...fitOf(method, ranking, options), odds });
  const fit = fitOn(whole);
  if (!givesUnitRange(method))
    warnings.push(
      'Events cannot use this version, since its values are not within 0–1: while it is active, those that name it get 422',
    );
  return {
    model: {
      pooled: fit,
      segment_by: recipe.segment_by ?? null,
      segments: fitted.map(({ value, ranking }) => ({
        value,
        fit: fitOn(ranking),
      })),
    },
    rows: whole.totals.rows,
    positives: labelled.totals.positives,
    range: rangeOf(whole),
    segments: sample.groups.map(({ value, rows }) => ({
      value,
      rows: rows.length,
      fit: hasOwn.has(value) ? 'own' : 'pooled',
    })),
    validation,
    warnings: [
      ...sample.warnings,
      ...inversionWarnings(aucOf(labelled)),
      ...outlierWarnings(fit, whole),
      ...warnings,
    ],
  };
}

/** One wild score is enough to flatten a fit that depends on how far apart the scores are. */
function outlierWarnings({ method }: Fit, ranking: Ranking): string[] {
  if (method !== 'platt' && method !== 'min_max' && method !== 'z_score') return [];
  const { min, max } = rangeOf(ranking);
  const at = (share: number) =>
    ranking.scores[Math.floor(share * (ranking.scores.length - 1))] as number;
  const [low, high] = [at(0.01), at(0.99)];
  if (low === high || max - min < 100 * (high - low)) return [];
  const spread = `Nearly all scores lie from ${low} to ${high}, but some reach ${min} to ${max}`;
  return [`${spread}, which flattens ${method}; remove them, or use isotonic or quantile`];
}

function checkSupport({ scores, totals }: Ranking, needsLabels: boolean): void {
  if (needsLabels && (totals.positives === 0 || totals.negatives === 0)) {
    const label = totals.positives === 0 ? 0 : 1;
    throw invalid('dataset', `must hold both classes for this fit, but every label is ${label}`);
  }
  if (scores.length === 1) throw invalid('score', `must vary, but it is ${scores[0]} in every row`);
}

/** Validation mirrors use: a segment's own fit serves its rows, and the pooled fit the rest. */
function partsOf(sample: Sample, whole: Ranking, own: readonly { rows: Uint32Array }[]): Part[] {
  if (own.length === 0) return [{ served: whole, training: whole }];
  const isServed = new Uint8Array(sample.labels.length);
  const parts = own.flatMap(({ rows }): Part[] => {
    const ranking = rankRows(sample, rows);
    // Fits that read no labels may have been made from rows that have none.
    if (!meets(ranking, VALIDATION_NEEDS, false)) return [];
    for (const row of rows) isServed[row] = 1;
    return [{ served: ranking, training: ranking }];
  });
  const rest = sample.rows.filter((row) => !isServed[row]);
  return [...parts, { served: rankRows(sample, rest), training: whole }];
}
