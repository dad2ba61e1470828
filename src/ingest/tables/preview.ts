import { cellOf } from '../../domain/scores/datasets/select.ts';
import type { Table } from '../../domain/scores/datasets/table.ts';
import { isBinary, labelKey } from './labels.ts';

/** What a table holds, for someone who has yet to choose its column of outcomes. */

const SHOWN = { rows: 5, characters: 80 };

/** A column with more distinct cells than this, or with longer ones, is not taken for labels. */
const LABELS = { values: 100, characters: 200 };

export interface ColumnPreview {
  readonly name: string;
  readonly type: 'number' | 'text';
  readonly cells: (string | null)[];
  readonly values: string[] | null;
  readonly needs_positive: boolean;
}

export function previewOf({ columns, labels: { length: rows } }: Table): ColumnPreview[] {
  return columns.map((column) => {
    const distinct = new Set<string>();
    for (let row = 0; row < rows && distinct.size <= LABELS.values; row++) {
      const cell = cellOf(column, row);
      if (cell !== undefined) distinct.add(cell);
    }
    const isLabels =
      distinct.size <= LABELS.values &&
      [...distinct].every(({ length }) => length <= LABELS.characters);
    const byKey = new Map([...distinct].map((cell) => [labelKey(cell), cell]));
    return {
      name: column.name,
      type: column.type,
      cells: Array.from(
        { length: Math.min(rows, SHOWN.rows) },
        (_, row) => cellOf(column, row)?.slice(0, SHOWN.characters).toWellFormed() ?? null,
      ),
      values: isLabels ? [...byKey.values()].sort() : null,
      needs_positive: !isBinary([...byKey.keys()]),
    };
  });
}
