import { existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { drizzle } from 'drizzle-orm/better-sqlite3';
import { dialect } from '../dialects/sqlite.ts';
import { type Connection, type Engine, type OpenOptions, run } from '../engine.ts';
import { applyMigrations, pendingMigrations } from '../migrate.ts';
import { tablesIn } from '../tables/all.ts';
import { explained, isLocked } from './faults.ts';

const tables = tablesIn(dialect);

/** How long a statement waits for another process's lock. */
const LOCK_WAIT_MS = 5000;

export async function openSqlite(path: string, options: OpenOptions = {}): Promise<Engine> {
  if (options.mustExist && !existsSync(path)) throw new Error('there is no such file');
  mkdirSync(dirname(path), { recursive: true });
  const handles: Database.Database[] = [];

  // SQLite's own busy timeout would stall the event loop, so `connect` does the waiting.
  function open(): Database.Database {
    const handle = new Database(path, { timeout: 0 });
    handles.push(handle);
    return handle;
  }

  async function close(): Promise<void> {
    for (const handle of handles.reverse()) handle.close();
  }

  try {
    const handle = open();
    const writer = connect(handle);
    await initialise(writer, options);
    const reader = connect(open());
    // The system caches the file too, so a quarter of the driver's 16 MB is as fast.
    for (const connection of [writer, reader]) await run(connection, 'pragma cache_size = -4000');
    const begin = writer.statement('begin immediate');
    const commit = writer.statement('commit');
    return {
      writer,
      reader,
      begin: async () => void (await begin([])),
      snapshot: async () => void (await run(writer, 'begin')),
      commit: async () => void (await commit([])),
      async abandon() {
        if (handle.inTransaction) await run(writer, 'rollback').catch(() => {});
      },
      touch: () => touch(writer),
      close,
    };
  } catch (error) {
    await close();
    throw explained(error);
  }
}

async function initialise(writer: Connection, options: OpenOptions): Promise<void> {
  const pending = async () => {
    const names = await run(writer, "select name from sqlite_schema where type = 'table'");
    return pendingMigrations(writer, 'sqlite', names.flat(), options);
  };
  // Asked first without the lock, so that a database which we refuse is left untouched.
  if ((await pending()).length === 0 && options.mustExist) return;
  await run(writer, 'pragma journal_mode = wal');
  await run(writer, 'pragma synchronous = full');
  // A checkpoint syncs twice more, so it pays to let the log reach 16 MB first.
  await run(writer, 'pragma wal_autocheckpoint = 4000');
  await run(writer, 'begin immediate');
  await applyMigrations(writer, await pending());
  await touch(writer);
  await run(writer, 'commit');
}

/** Setting a header field always writes a page; an update that changes nothing does not. */
async function touch(writer: Connection): Promise<void> {
  await run(writer, `pragma application_id = ${Buffer.from('CALB').readInt32BE()}`);
}

function connect(handle: Database.Database): Connection {
  return {
    db: drizzle(handle),
    tables,
    statement(sql) {
      let prepared: Database.Statement<[readonly unknown[]], unknown[]> | undefined;

      function execute(params: readonly unknown[]): unknown[][] {
        if (prepared === undefined) {
          prepared = handle.prepare(sql);
          if (prepared.reader) prepared.raw();
        }
        if (prepared.reader) return prepared.all(params);
        prepared.run(params);
        return [];
      }

      return async (params) => {
        let deadline: number | undefined;
        for (;;) {
          try {
            return execute(params);
          } catch (error) {
            deadline ??= performance.now() + LOCK_WAIT_MS;
            if (!isLocked(error) || performance.now() > deadline) throw explained(error);
            await sleep(1 + Math.random() * 4);
          }
        }
      };
    },
  };
}
