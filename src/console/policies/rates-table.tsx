import type { ComponentChildren } from 'preact';
import { ACTIONS } from '../../domain/policies/policy.ts';
import { intervalOf, type Rate } from '../scores/rate.ts';
import type { Rates } from '../types.ts';
import { number, percent, words } from '../ui/format.ts';
import { Table } from '../ui/table.tsx';

type Summary = Pick<Rates, 'count' | 'counts' | 'rates' | `false_${'accept' | 'reject'}_rate`>;

/** The `value` of the whole is null. */
type Row = Summary & { readonly value: string | null; readonly version?: number };

export function rowsOf(whole: Summary & { segments: readonly Row[] }): Row[] {
  return [{ ...whole, value: null }, ...whole.segments];
}

function errorOf(rate: Rate): ComponentChildren {
  return (
    <>
      {rate && percent(rate.value)} <small class="whole">{intervalOf(rate)}</small>
    </>
  );
}

/** The share of each action and both error rates, for decisions and backtests alike. */
export function RatesTable(props: { name: string; unit: string; rows: readonly Row[] }) {
  const { name, unit, rows } = props;
  const actions = ACTIONS.filter(
    (action) => action === 'reject' || rows.some(({ counts }) => counts[action]),
  );
  return (
    <Table<Row>
      name={name}
      rows={rows}
      keyOf={({ version, value }) => JSON.stringify([version, value])}
      columns={[
        ['Segment', ({ value }) => value ?? <b>All</b>],
        ...(rows[0]?.version ? [['Version', ({ version }: Row) => version] as const] : []),
        [unit, ({ count }) => number(count)],
        ...actions.map(
          (action) => [words(action), ({ rates }: Row) => percent(rates[action])] as const,
        ),
        ['False accepts', (row) => errorOf(row.false_accept_rate)],
        ['False rejects', (row) => errorOf(row.false_reject_rate)],
      ]}
    />
  );
}
