import { and, between, type Column, type SQL, sql } from 'drizzle-orm';
import type { TimeRange } from '../../domain/shared/time.ts';
import type { Page } from '../store.ts';

/** The rows that follow a page's cursor, when sorted by `columns` from the highest down. */
export function following({ after }: Page, ...columns: Column[]): SQL | undefined {
  return after && sql`${columns} < ${after}`;
}

/** The same within a range. The cursor tightens it, so the index scan starts where the last page ended. */
export function followingIn(
  { from, to }: TimeRange,
  page: Page,
  time: Column,
  id: Column,
): SQL | undefined {
  return and(between(time, from, Math.min(to, page.after?.[0] ?? to)), following(page, time, id));
}
