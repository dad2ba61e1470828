import { hash } from 'node:crypto';
import { getTableName } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import pg from 'pg';
import { dialect } from '../dialects/postgres.ts';
import { type Connection, type Engine, type OpenOptions, run } from '../engine.ts';
import { applyMigrations, MIGRATIONS_TABLE, pendingMigrations } from '../migrate.ts';
import { tablesIn } from '../tables/all.ts';
import { commitInDoubt, explained, isLockTimeout } from './faults.ts';

const tables = tablesIn(dialect);

const READERS = 8;

/** In milliseconds. The URL's query string may set any but the first. */
const TIMEOUTS = {
  connectionTimeoutMillis: 5000,
  lock_timeout: 8000,
  statement_timeout: 10_000,
  /** Ours, for a server or a network that has gone silent. */
  query_timeout: 12_000,
  /** Frees the write lock that a frozen replica holds. */
  idle_in_transaction_session_timeout: 20_000,
};

const LOCK_CLASS = Buffer.from('CALB').readInt32BE();

/**
 * Replicas take turns to write, as processes do on SQLite, so that one set of rules serves both.
 * Each statement after the lock sees all earlier commits, and the commit waits for the disk.
 */
const BEGIN = `begin isolation level read committed;
  select set_config('synchronous_commit', 'on', true) where current_setting('synchronous_commit') = 'off';
  select pg_advisory_xact_lock(${LOCK_CLASS}, hashtext(current_schema()))`;

/**
 * None of the server's timeouts ends a session whose client vanished in the middle of a statement.
 * So a replica that has waited in vain ends the lock's holder, if that has been silent as long.
 */
const END_SILENT_HOLDER = `select pg_terminate_backend(pid) from pg_locks join pg_stat_activity using (pid)
  where locktype = 'advisory' and granted and classid = ${LOCK_CLASS}
    and objid = hashtext(current_schema())::oid and datname = current_database()
    and wait_event = 'ClientRead' and state_change < now() - nullif(
      current_setting('idle_in_transaction_session_timeout'), '0')::interval`;

const TOUCH = 'update sequences set last = last where false';

export async function openPostgres(url: string, options: OpenOptions = {}): Promise<Engine> {
  const [readers, writers] = [poolOf(url, READERS), poolOf(url, 1)];
  let held: pg.PoolClient | undefined;
  const writer = connect(() => held as pg.PoolClient);

  async function start(sql: string): Promise<void> {
    held = await writers.connect().catch((error) => Promise.reject(explained(error)));
    await run(writer, sql);
  }

  const engine: Engine = {
    reader: connect(() => readers),
    writer,
    begin: () =>
      start(BEGIN).catch(async (error) => {
        if (isLockTimeout(error)) await run(engine.reader, END_SILENT_HOLDER).catch(() => {});
        throw error;
      }),
    snapshot: () => start('begin isolation level repeatable read read only'),
    async commit() {
      await run(writer, 'commit').catch((error) => Promise.reject(commitInDoubt(error)));
      held?.release();
      held = undefined;
    },
    // Closing the connection undoes the transaction too, and cannot hang as a rollback could.
    async abandon() {
      held?.release(true);
      held = undefined;
    },
    touch: async () => void (await run(writer, TOUCH)),
    async close() {
      await engine.abandon();
      await Promise.all([readers.end(), writers.end()]);
    },
  };

  try {
    await initialise(engine, options);
    return engine;
  } catch (error) {
    await engine.close();
    // At start-up the driver's own words say more than a refusal that is meant for callers.
    const { message, code } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    throw new Error(message || code, { cause: error });
  }
}

function poolOf(connectionString: string, max: number): pg.Pool {
  const pool = new pg.Pool({
    ...TIMEOUTS,
    connectionString,
    max,
    application_name: 'calibration-api',
    keepAlive: true,
  });
  // A connection that breaks fails its query, if it has one, and is replaced on demand.
  const ignore = (): void => {};
  return pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
}

async function initialise(engine: Engine, options: OpenOptions): Promise<void> {
  const { reader, writer } = engine;
  const [[encoding] = []] = await run(reader, 'show server_encoding');
  if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII') {
    throw new Error(`its encoding is ${encoding}, which cannot hold all text; it must be UTF8`);
  }

  // Another program's tables may share the schema, unless their names are ours.
  const ours: unknown[] = [MIGRATIONS_TABLE, ...Object.values(tables).map(getTableName)];
  async function pending(connection: Connection) {
    const sql = 'select tablename from pg_tables where schemaname = current_schema()';
    const names = (await run(connection, sql)).flat().filter((name) => ours.includes(name));
    return pendingMigrations(connection, 'postgres', names, options);
  }
  if ((await pending(reader)).length > 0) {
    await engine.begin();
    await applyMigrations(writer, await pending(writer));
    await engine.commit();
  }
  if (!options.mustExist) await run(reader, TOUCH);
}

function connect(client: () => pg.Pool | pg.PoolClient): Connection {
  return {
    db: drizzle.mock() as unknown as Connection['db'],
    tables,
    statement(text) {
      let uses = 0;
      let name: string | undefined;
      return async (params) => {
        // One that is run again is hot, and worth keeping on the server. Most are built for one use.
        if (++uses === 2) name = hash('sha1', text, 'base64url');
        try {
          return (await client().query({ text, name, values: [...params], rowMode: 'array' })).rows;
        } catch (error) {
          throw explained(error);
        }
      };
    },
  };
}
