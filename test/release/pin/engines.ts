/** For each engine: lending an empty database, listing and querying its tables, and saving it. */

import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { query } from '../../support/databases.ts';

export const sqlite = (folder) => ({
  withDatabase: (use) => use(join(folder, `${randomUUID()}.db`)),
  tables: "select name from sqlite_master where type = 'table'",
  async rows(database, sql) {
    const handle = new Database(database);
    const rows = handle.prepare(sql).all();
    handle.close();
    return rows;
  },
  save: (database) => readFileSync(database),
});

export function postgres(server) {
  const schema = `pin_${randomUUID().replaceAll('-', '')}`;
  const url = new URL(server);
  url.searchParams.set('options', `-c search_path=${schema}`);
  return {
    async withDatabase(use) {
      await query(server, `create schema ${schema}`);
      return use(url.href).finally(() => query(server, `drop schema ${schema} cascade`));
    },
    tables: 'select tablename as name from pg_tables where schemaname = current_schema()',
    rows: async (database, sql) => (await query(database, sql)).rows,
    /** Plain statements that name no schema, owner or server, and need no psql. */
    save() {
      const flags = ['--no-owner', '--no-privileges', '--rows-per-insert=500'];
      const options = { encoding: 'utf8', maxBuffer: 2 ** 26 };
      return execFileSync('pg_dump', [...flags, `--schema=${schema}`, server], options)
        .replaceAll(
          /^(--|\\(un)?restrict |SET |SELECT pg_catalog\.set_config|CREATE SCHEMA ).*\n+/gm,
          '',
        )
        .replaceAll(`${schema}.`, '');
    },
  };
}
