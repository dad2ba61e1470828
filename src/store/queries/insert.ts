import { getTableColumns, type SQL, sql } from 'drizzle-orm';
import type { SQLiteTable } from 'drizzle-orm/sqlite-core';
import { type Segment, segmentKey } from '../../domain/segment.ts';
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
      const params: unknown[] = [];
      for (const row of rows.slice(start, start + size)) {
        for (const [name, column] of columns) {
          const value = row[name];
          params.push(value === null ? null : column.mapToDriverValue(value));
        }
      }
      await statementFor(size)(params);
    }
  };
}

/** Adds to a table of counts. What one transaction adds to a row is summed in memory first. */
export function counter<T extends SQLiteTable>(
  { stage, staged }: Writer,
  table: T,
  key: readonly Name<T>[],
): (amounts: Row<T>) => void {
  const counts = Object.keys(getTableColumns(table)).filter((name) => !key.includes(name));
  const sums = stage.rows<Row<T>>(inserter(staged, table, { key, merge: 'add' }));
  return (amounts) => {
    let id = '';
    for (const name of key) {
      const part = amounts[name];
      id += `${typeof part === 'object' ? segmentKey(part as Segment) : part}\0`;
    }
    const earlier = sums.get(id);
    const sum: Record<string, unknown> = { ...amounts };
    for (const name of counts) sum[name] = Number(sum[name]) + Number(earlier?.[name] ?? 0);
    sums.set(id, sum as Row<T>);
  };
}
