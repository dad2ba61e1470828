import { and, desc, eq, sql } from 'drizzle-orm';
import type { Connection } from '../engine.ts';
import { placeholders, prepare } from '../prepare.ts';
import type { HistoryReads, HistoryWrites } from '../store.ts';
import { following } from './page.ts';

export function historyReads(connection: Connection): HistoryReads {
  const { db, tables } = connection;
  const { history } = tables;
  const select = prepare(
    connection,
    db
      .select()
      .from(history)
      .where(
        and(
          eq(history.subject, sql.placeholder('subject')),
          eq(history.version, sql.placeholder('version')),
        ),
      ),
  );

  return {
    find: async (subject, version) => (await select({ subject, version }))[0],
    list: (subject, page) =>
      prepare(
        connection,
        db
          .select()
          .from(history)
          .where(and(eq(history.subject, subject), following(page, history.version)))
          .orderBy(desc(history.version))
          .limit(page.limit),
      )(),
  };
}

export function historyWrites(connection: Connection): HistoryWrites {
  const { db, tables } = connection;
  const insert = prepare(
    connection,
    db.insert(tables.history).values(placeholders(tables.history)),
  );
  return { add: async (entry) => void (await insert(entry)) };
}
