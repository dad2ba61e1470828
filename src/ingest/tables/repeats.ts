import { cellOf } from '../../domain/scores/datasets/select.ts';
import type { Column } from '../../domain/scores/datasets/table.ts';
import { quote } from '../../domain/shared/wording.ts';
import type { Columns } from './columns.ts';
import { nameKey } from './rows.ts';

/** A join repeats names. Copies are dropped; columns that differ stay, for `lookUp` to refuse. */
export function settleRepeats(all: readonly Column[]): Columns {
  const byName = new Map<string, Column[]>();
  const warnings = new Set<string>();
  const columns = all.filter((column) => {
    const earlier = byName.get(nameKey(column.name)) ?? [];
    const name = quote(column.name);
    if (earlier.some((other) => areEqual(other, column))) {
      warnings.add(`Column ${name} is repeated with the same cells; the copy was left out`);
      return false;
    }
    if (earlier.length > 0) {
      warnings.add(`Different columns are named ${name}; to use one of them, rename the others`);
    }
    byName.set(nameKey(column.name), [...earlier, column]);
    return true;
  });
  return { columns, warnings: [...warnings] };
}

function areEqual(a: Column, b: Column): boolean {
  if (a.type === 'text')
    return b.type === 'text' && a.codes.every((_, row) => cellOf(a, row) === cellOf(b, row));
  return b.type === 'number' && a.values.every((value, row) => Object.is(value, b.values[row]));
}
