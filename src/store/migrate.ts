import { fileURLToPath } from 'node:url';
import { type MigrationMeta, readMigrationFiles } from 'drizzle-orm/migrator';
import { type Connection, type OpenOptions, run } from './engine.ts';

/** The table that drizzle-kit's own `migrate` command keeps. */
export const MIGRATIONS_TABLE = '__drizzle_migrations';

/** How long a start waits for the lock to migrate, which another replica may be doing already. */
export const MIGRATION_WAIT_MS = 600_000;

/** The migrations that the database lacks. It only reads, and refuses a database not ours. */
export async function pendingMigrations(
  connection: Connection,
  dialect: string,
  tableNames: readonly unknown[],
  { mustExist }: OpenOptions,
): Promise<MigrationMeta[]> {
  const folder = fileURLToPath(new URL(`../../migrations/${dialect}`, import.meta.url));
  const known = readMigrationFiles({ migrationsFolder: folder });
  if (tableNames.length === 0 && mustExist) throw new Error('it holds no tables of this service');
  if (tableNames.length === 0) return known;
  if (!tableNames.includes(MIGRATIONS_TABLE)) {
    throw new Error('it holds the tables of another program');
  }

  const rows = await run(connection, `select created_at from ${MIGRATIONS_TABLE}`);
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
  await run(
    connection,
    `create table if not exists ${MIGRATIONS_TABLE} (hash text not null, created_at bigint)`,
  );
  for (const { sql, hash, folderMillis } of migrations) {
    // drizzle-kit names PostgreSQL's default schema, and the tables may be in another.
    for (const statement of sql) await run(connection, statement.replaceAll('"public".', ''));
    await run(
      connection,
      `insert into ${MIGRATIONS_TABLE} (hash, created_at) values ('${hash}', ${folderMillis})`,
    );
  }
}
