import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Drift } from '../types.ts';
import { number, percent, words } from './format.ts';
import { Tag } from './parts.tsx';
import { Table } from './table.tsx';

/** A drift report as a table, for calibrations and policies alike. */

export const DRIFT_NOTE =
  'The scores of the last 7 days against the 28 before, counted, worst first. PSI is the size of a shift. The status also allows for chance, and All has that of its worst segment.';

/** The `value` of the whole is null. */
export type Shift = Omit<Drift['segments'][number], 'value'> & { readonly value: string | null };

const ORDER = ['drift', 'warning', 'ok', 'insufficient_data'];

/** The whole has the status of its worst segment, so it follows those that have shifted. */
export function worstFirst(drift: Drift): Shift[] {
  const sorted = drift.segments.toSorted(
    (a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status) || (b.psi ?? 0) - (a.psi ?? 0),
  );
  const shifted = sorted.filter(({ status }) => ORDER.indexOf(status) < 2);
  return [...shifted, { ...drift, value: null }, ...sorted.slice(shifted.length)];
}

export function DriftTable(props: {
  rows: readonly Shift[];
  title: string;
  share: readonly [title: string, of: (rates: Shift['current']['rates']) => number];
  last: readonly [title: string, cell: (row: Shift) => ComponentChildren];
}) {
  const {
    rows,
    share: [title, shareOf],
  } = props;
  const [shown, setShown] = useState(5);
  const both =
    (text: (period: Shift['current']) => string) =>
    ({ reference, current }: Shift) =>
      `${text(reference)} → ${text(current)}`;
  return (
    <Table<Shift>
      name="drift"
      rows={rows.slice(0, shown)}
      more={shown < rows.length ? () => setShown(4 * shown) : undefined}
      keyOf={({ value }) => JSON.stringify(value)}
      columns={[
        [props.title, ({ value }) => value ?? <b>All</b>],
        ['Status', ({ status }) => <Tag tone={status}>{words(status)}</Tag>],
        ['PSI', ({ psi }) => psi?.toFixed(2) ?? '–'],
        ['Count', both(({ count }) => number(count))],
        [title, both(({ count, rates }) => percent(count > 0 ? shareOf(rates) : null))],
        props.last,
      ]}
    />
  );
}
