import { invalid } from '../../shared/refusal.ts';
import { count } from '../../shared/wording.ts';
import { chosenRows, type RowChoice } from './holdout.ts';
import { type Ranking, rank } from './ranking.ts';
import { findColumn, type Group, groupRows, numbersOf, pick, unmatchedWarnings } from './select.ts';
import { NO_LABEL, type Table } from './table.ts';

/** Which scores of a dataset a request is about. */
export interface Choice extends RowChoice {
  readonly score: string;
  readonly segment_by?: string;
}

export interface Sample {
  /** Whole columns, of which `rows` are in the sample. */
  readonly scores: Float64Array;
  readonly labels: Uint8Array;
  readonly rows: Uint32Array;
  readonly groups: readonly Group[];
  /** Says what was left out. */
  readonly warnings: readonly string[];
}

/** The chosen rows that have a score and, where it is needed, a label. */
export function sampleOf(table: Table, choice: Choice, needsLabels = true): Sample {
  const { columns, labels } = table;
  const scores = numbersOf(findColumn(columns, choice.score, 'score'), 'score');
  const chosen = chosenRows(table, choice);
  const scored = chosen.filter((row) => !Number.isNaN(scores[row]));
  const rows = needsLabels ? scored.filter((row) => labels[row] !== NO_LABEL) : scored;
  if (scored.length === 0) throw invalid('score', 'is missing in every chosen row');
  if (rows.length === 0) throw invalid('dataset', 'has no label in any chosen row with a score');

  const { groups, warnings } = segmentsOf(table, rows, choice.segment_by);
  return {
    scores,
    labels,
    rows,
    groups,
    warnings: [
      ...unmatchedWarnings(table, choice.where),
      ...leftOut(chosen.length - scored.length, 'score'),
      ...leftOut(scored.length - rows.length, 'label'),
      ...warnings,
    ],
  };
}

export function segmentsOf(
  { columns }: Table,
  rows: Uint32Array,
  segmentBy: string | undefined,
): Pick<Sample, 'groups' | 'warnings'> {
  if (segmentBy === undefined) return { groups: [], warnings: [] };
  const groups = groupRows(findColumn(columns, segmentBy, 'segment_by'), rows);
  const ungrouped = groups.reduce((rest, group) => rest - group.rows.length, rows.length);
  const warning = `In no segment, for want of a value in ${segmentBy}: ${count(ungrouped, 'row')}`;
  return { groups, warnings: ungrouped > 0 ? [warning] : [] };
}

function leftOut(rows: number, lacking: string): string[] {
  return rows > 0 ? [`Left out for want of a ${lacking}: ${count(rows, 'row')}`] : [];
}

export function rankRows(
  { scores, labels }: Pick<Sample, 'scores' | 'labels'>,
  rows: Uint32Array,
): Ranking {
  return rank(pick(scores, rows), pick(labels, rows));
}
