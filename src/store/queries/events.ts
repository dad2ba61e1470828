import { and, between, desc, eq, isNotNull, isNull, sql } from 'drizzle-orm';
import type { Connection } from '../engine.ts';
import { only, placeholders, prepare } from '../prepare.ts';
import type { EventReads, EventWrites } from '../store.ts';
import { following } from './page.ts';
import { inSegment } from './segments.ts';

export function eventReads(connection: Connection): EventReads {
  const { db, tables } = connection;
  const { events, feedback } = tables;
  const logged = () =>
    db
      .select({ event: events, feedback })
      .from(events)
      .leftJoin(feedback, eq(feedback.event, events.id));
  const select = prepare(
    connection,
    logged().where(
      and(eq(events.subject, sql.placeholder('subject')), eq(events.key, sql.placeholder('key'))),
    ),
  );

  return {
    find: async (subject, key) => (await select({ subject, key }))[0],
    list(filter, page) {
      const { subject, from, to, level, has_feedback } = filter;
      const matches = and(
        eq(events.subject, subject),
        // The cursor tightens the range, so that the index scan starts where the last page ended.
        between(events.occurred_at, from, Math.min(to, page.after?.[0] ?? to)),
        following(page, events.occurred_at, events.id),
        inSegment(connection, events.segment, filter),
        level && eq(events.level, level),
        has_feedback === undefined ? undefined : (has_feedback ? isNotNull : isNull)(feedback.id),
      );
      const query = logged().where(matches).orderBy(desc(events.occurred_at), desc(events.id));
      return prepare(connection, query.limit(page.limit))();
    },
  };
}

export function eventWrites(connection: Connection): EventWrites {
  const { db, tables } = connection;
  const { events } = tables;
  const insert = prepare(
    connection,
    db.insert(events).values(placeholders(events, 'id')).returning({ id: events.id }),
  );
  return { add: async (event) => ({ id: only(await insert(event)).id, ...event }) };
}
