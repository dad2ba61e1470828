import { getTableColumns, sql } from 'drizzle-orm';
import type { SQLiteTable } from 'drizzle-orm/sqlite-core';
import type { Connection } from '../engine.ts';
import { placeholders, prepare } from '../prepare.ts';
import type { Stage } from '../stage.ts';

export interface Counter<Row> {
  add(amounts: Row): void;
  flush(): Promise<void>;
}

/**
 * Writes to a table of counts, whose other columns are its primary key. What one transaction adds
 * to a row is summed in memory first.
 */
export function counter<T extends SQLiteTable>(
  connection: Connection,
  stage: Stage,
  table: T,
  countNames: readonly (keyof T['$inferSelect'] & string)[],
): Counter<Readonly<T['$inferSelect']>> {
  const columns = Object.entries(getTableColumns<SQLiteTable>(table));
  const keys = columns.filter(([name]) => !countNames.includes(name));
  const sums = columns
    .filter(([name]) => countNames.includes(name))
    .map(([name, column]) => [name, sql`${column} + excluded.${sql.identifier(name)}`]);
  const upsert = connection.db
    .insert<SQLiteTable>(table)
    .values(placeholders(table))
    .onConflictDoUpdate({
      target: keys.map(([, column]) => column),
      set: Object.fromEntries(sums),
    });
  const staged = stage.rows<Record<string, unknown>>(prepare(connection, upsert));

  return {
    add(amounts) {
      let key = '';
      for (const [name] of keys) key += `${amounts[name]}\0`;
      const earlier = staged.get(key);
      const sum: Record<string, unknown> = { ...amounts };
      for (const name of countNames) sum[name] = Number(sum[name]) + Number(earlier?.[name] ?? 0);
      staged.set(key, sum);
    },
    flush: staged.flush,
  };
}
