import { fileURLToPath } from 'node:url';
import { type MigrationMeta, readMigrationFiles } from 'drizzle-orm/migrator';
import type { Connection } from './engine.ts';

/** The table that drizzle-kit's own `migrate` command keeps. */
export const MIGRATIONS_TABLE = '__drizzle_migrations';

/** The migrations that the database lacks. It only reads, and refuses a database not ours. */
export async function pendingMigrations(
  connection: Connection,
  dialect: string,
  tableNames: readonly unknown[],
): Promise<MigrationMeta[]> {
  const folder = fileURLToPath(new URL(`../../migrations/${dialect}`, import.meta.url));
  const known = readMigrationFiles({ migrationsFolder: folder });
  if (tableNames.length === 0) return known;
  if (!tableNames.includes(MIGRATIONS_TABLE)) {
    throw new Error('it holds the tables of another program');
  }

  const rows = await connection.statement(`select created_at from ${MIGRATIONS_TABLE}`)([]);
  const applied = rows.map(([stamp]) => Number(stamp));
  if (applied.some((stamp) => !known.some(({ folderMillis }) => folderMillis === stamp))) {
    throw new Error('it was written by a newer release; upgrade calibration-api to open it');
  }
  return known.filter(({ folderMillis }) => !applied.includes(folderMillis));
}

/**
 * Applies migrations within the caller's transaction. Drizzle's migrator reads what is applied
 * before it takes a lock, so two processes that start together would both run them.
 */
export async function applyMigrations(
  connection: Connection,
  migrations: readonly MigrationMeta[],
): Promise<void> {
  const run = (sql: string): Promise<unknown> => connection.statement(sql)([]);
  await run(
    `create table if not exists ${MIGRATIONS_TABLE} (hash text not null, created_at bigint)`,
  );
  for (const { sql, hash, folderMillis } of migrations) {
    for (const statement of sql) await run(statement);
    await run(
      `insert into ${MIGRATIONS_TABLE} (hash, created_at) values ('${hash}', ${folderMillis})`,
    );
  }
}
