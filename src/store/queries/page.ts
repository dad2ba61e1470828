import { type Column, type SQL, sql } from 'drizzle-orm';
import type { Page } from '../store.ts';

/** The rows that follow a page's cursor, when sorted by `columns` from the highest down. */
export function following({ after }: Page, ...columns: Column[]): SQL | undefined {
  return after && sql`${columns} < ${after}`;
}
