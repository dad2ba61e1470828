import { ACTIONS } from '../../domain/policies/policy.ts';
import { count } from '../../domain/shared/wording.ts';
import type { Backtest } from '../types.ts';
import { number, percent, words } from '../ui/format.ts';
import { Warnings } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';

export function BacktestResult({ result }: { result: Backtest }) {
  const sides =
    result.against && result.against.version !== result.version
      ? [result, result.against]
      : [result];
  const rows = sides
    .flatMap((side) =>
      [{ ...side, value: null }, ...side.segments].map((one, place) => ({
        ...one,
        version: side.version,
        place,
      })),
    )
    .sort((a, b) => a.place - b.place);
  type Row = (typeof rows)[number];
  const actions = ACTIONS.filter((action) => sides.some(({ counts }) => counts[action]));
  return (
    <>
      <Table<Row>
        name="backtest"
        rows={rows}
        keyOf={({ version, place }) => `${version} ${place}`}
        columns={[
          ['Rows', (row) => `${row.value ?? 'All'} (${number(row.count)})`],
          ['Version', ({ version }) => version],
          ...actions.map(
            (action) => [words(action), ({ rates }: Row) => percent(rates[action])] as const,
          ),
          ['False accepts', (row) => percent(row.false_accept_rate?.value)],
          ['False rejects', (row) => percent(row.false_reject_rate?.value)],
        ]}
      />
      <p>
        {result.changes
          .map(
            ({ from, to, rows }) =>
              `${count(rows, 'row goes', 'rows go')} from ${words(from)} to ${words(to)}.`,
          )
          .join(' ') ||
          (sides.length > 1 && 'No row changes its action.')}
      </p>
      <Warnings of={result.warnings} />
    </>
  );
}
