import type { Dialect } from '../dialects/sqlite.ts';
import { attackTables } from './attacks.ts';
import { catalogTables } from './catalog.ts';
import { changeTables } from './changes.ts';
import { eventLogTables } from './event-log.ts';
import { thresholdTables } from './thresholds.ts';

export type Tables = ReturnType<typeof tablesIn>;

/** The tables of both engines, each after those that it refers to. */
export function tablesIn(dialect: Dialect) {
  return {
    ...thresholdTables(dialect),
    ...eventLogTables(dialect),
    ...catalogTables(dialect),
    ...attackTables(dialect),
    ...changeTables(dialect),
  };
}
