import { count } from '../../domain/shared/wording.ts';
import type { Backtest } from '../types.ts';
import { words } from '../ui/format.ts';
import { RatesTable, rowsOf } from './rates-table.tsx';

export function changesText(changes: Backtest['changes'], unit: string): string {
  const moves = changes.map(
    ({ from, to, rows }) =>
      `${count(rows, `${unit} goes`, `${unit}s go`)} from ${words(from)} to ${words(to)}.`,
  );
  return moves.join(' ') || `No ${unit} changes its action.`;
}

export function BacktestResult({ result }: { result: Backtest }) {
  const { against, version, meaning, changes } = result;
  const sides = against && against.version !== version ? [result, against] : [result];
  const rows = sides
    .flatMap((side) => rowsOf(side).map((row, place) => ({ ...row, version: side.version, place })))
    .sort((a, b) => a.place - b.place);
  return (
    <>
      <p class="muted">Counted on the dataset, with 95% intervals. {meaning}.</p>
      <RatesTable name="backtest" unit="Rows" rows={rows} />
      {sides.length > 1 && <p>{changesText(changes, 'row')}</p>}
    </>
  );
}
