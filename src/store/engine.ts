import type { BaseSQLiteDatabase } from 'drizzle-orm/sqlite-core';
import type * as schema from './sqlite/schema.ts';

/** What a database must offer for the store to run on it. */
export interface Engine {
  readonly reader: Connection;
  readonly writer: Connection;
  /** Opens a transaction on `writer`, once no other process is writing. */
  begin(): Promise<void>;
  /** Undoes the open transaction, if there is one. Never fails. */
  abandon(): Promise<void>;
  /** Makes a write that changes nothing, within the open transaction. */
  touch(): Promise<void>;
  close(): Promise<void>;
}

export interface Connection {
  /** Builds queries. They run through `statement`. */
  readonly db: Pick<BaseSQLiteDatabase<'sync', unknown>, 'select' | 'insert' | 'update' | 'delete'>;
  readonly tables: typeof schema;
  statement(sql: string): Statement;
}

/** Runs with the driver's own values, and gives each row as an array. */
export type Statement = (params: readonly unknown[]) => Promise<unknown[][]>;
