import { getTableColumns, type SQL, sql } from 'drizzle-orm';
import type { SQLiteTable } from 'drizzle-orm/sqlite-core';
import type { Connection, Statement } from '../engine.ts';
import { placeholders } from '../prepare.ts';
import type { Writer } from '../write-queue.ts';

/** The most rows in one statement. Smaller ones take a power of two, so few need preparing. */
const MAX_ROWS = 64;

type Row<T extends SQLiteTable> = Readonly<T['$inferSelect']>;
type Name<T extends SQLiteTable> = keyof T['$inferSelect'] & string;

/** What becomes of a row whose `key` is taken: it replaces the stored one, or is added to it. */
export interface Conflict<T extends SQLiteTable> {
  readonly key: readonly Name<T>[];
  readonly merge: 'replace' | 'add';
}

/** Writes any number of whole rows, many to a statement. */
export function inserter<T extends SQLiteTable>(
  connection: Connection,
  table: T,
  conflict?: Conflict<T>,
): (rows: readonly Row<T>[]) => Promise<void> {
  const columns = Object.entries(getTableColumns<SQLiteTable>(table));
  const isKey = ([name]: [string, unknown]): boolean => conflict?.key.includes(name) ?? false;
  const merged = ([name, column]: [string, unknown]): [string, SQL] => {
    const given = sql`excluded.${sql.identifier(name)}`;
    return [name, conflict?.merge === 'add' ? sql`${column} + ${given}` : given];
  };

  const statements = new Map<number, Statement>();
  function statementFor(size: number): Statement {
    const known = statements.get(size);
    if (known) return known;
    const insert = connection.db
      .insert<SQLiteTable>(table)
      .values(Array(size).fill(placeholders(table)));
    if (conflict) {
      insert.onConflictDoUpdate({
        target: columns.filter(isKey).map(([, column]) => column),
        set: Object.fromEntries(columns.filter((column) => !isKey(column)).map(merged)),
      });
    }
    const statement = connection.statement(insert.toSQL().sql);
    statements.set(size, statement);
    return statement;
  }

  return async (rows) => {
    for (let start = 0, size = MAX_ROWS; start < rows.length; start += size) {
      while (size > rows.length - start) size /= 2;
      const params = Array<unknown>(size * columns.length);
      for (const [place, [name, column]] of columns.entries()) {
        // Rows in turn often hold the very same value, such as no metadata, which is encoded once.
        let last: unknown = null;
        let encoded: unknown = null;
        for (let i = 0; i < size; i++) {
          const value = (rows[start + i] as Row<T>)[name];
          if (value !== last) encoded = value === null ? null : column.mapToDriverValue(value);
          last = value;
          params[i * columns.length + place] = encoded;
        }
      }
      await statementFor(size)(params);
    }
  };
}

type Place = readonly (string | number)[];

/**
 * Adds to a table of counts, at the place that the values of `key` give. Amounts are only listed at
 * first, which is cheap to undo, and are summed by place when the stage is written.
 */
export function counter<T extends SQLiteTable, const Key extends readonly Name<T>[]>(
  { stage, staged }: Writer,
  table: T,
  key: Key,
): (place: Place, amounts: Omit<Row<T>, Key[number]>) => void {
  const counts = Object.keys(getTableColumns(table)).filter((name) => !key.includes(name));
  const insert = inserter(staged, table, { key, merge: 'add' });

  const append = stage.list<readonly [Place, Readonly<Record<string, number>>]>((entries) => {
    const sums = new Map<string, Record<string, string | number>>();
    for (const [place, amounts] of entries) {
      const id = place.join('\0');
      let sum = sums.get(id);
      if (sum === undefined) {
        sum = { ...amounts };
        for (const [i, name] of key.entries()) sum[name] = place[i] as string | number;
        sums.set(id, sum);
      } else for (const name of counts) (sum[name] as number) += amounts[name] as number;
    }
    return insert([...sums.values()] as Row<T>[]);
  });
  return (place, amounts) => append([place, amounts as Record<string, number>]);
}
