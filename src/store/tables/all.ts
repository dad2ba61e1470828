import type { Dialect } from '../dialects/sqlite.ts';
import { attackTables } from './attacks.ts';
import { cataeventLogTables } from './catalog.ts';
import { eventLogTables } from './event-log.ts';

export type Tables = ReturnType<typeof tablesIn>;

/** The tables of both engines, each after those that it refers to. */
export function tablesIn(dialect: Dialect) {
  return { ...eventLogTables(dialect), ...cataeventLogTables(dialect), ...attackTables(dialect) };
}
