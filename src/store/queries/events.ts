import { and, desc, eq, gt, inArray, isNotNull, isNull, notExists, sql } from 'drizzle-orm';
import type { Connection } from '../engine.ts';
import { placeholders, prepare } from '../prepare.ts';
import type { EventReads, Logged, Subject, Transaction } from '../store.ts';
import type { Writer } from '../write-queue.ts';
import type { NextId } from './ids.ts';
import { inserter } from './insert.ts';
import { followingIn } from './page.ts';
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

  const selectNextSubject = prepare(
    connection,
    db
      .select({ subject: events.subject })
      .from(events)
      .where(gt(events.subject, sql.placeholder('subject')))
      .orderBy(events.subject)
      .limit(1),
  );

  return {
    subjectAfter: async (subject) => (await selectNextSubject({ subject }))[0]?.subject,
    // A row's subject decides which kind it is, which its columns' types cannot say.
    find: async (subject, key) => (await select({ subject, key }))[0] as Logged<typeof subject>,
    list(filter, page) {
      const { subject, level, has_feedback, review } = filter;
      const matches = and(
        eq(events.subject, subject),
        followingIn(filter, page, events.occurred_at, events.id),
        inSegment(connection, events.segment, filter),
        level && eq(events.level, level),
        review === undefined ? undefined : eq(events.review, review),
        has_feedback === undefined ? undefined : (has_feedback ? isNotNull : isNull)(feedback.id),
      );
      const query = logged().where(matches).orderBy(desc(events.occurred_at), desc(events.id));
      return prepare(connection, query.limit(page.limit))() as Promise<Logged<typeof subject>[]>;
    },
  };
}

export function eventWrites(
  { stage, staged, direct }: Writer,
  nextId: NextId,
): Transaction['events'] {
  const { events, feedback } = staged.tables;
  const stored = eventReads(staged);
  const addEvent = stage.list(inserter(staged, events));
  const addFeedback = stage.list(inserter(staged, feedback));
  const logged = stage.rows<Logged>();
  const deleteFeedback = prepare(
    direct,
    direct.db.delete(feedback).where(eq(feedback.event, sql.placeholder('id'))),
  );
  const given = placeholders(events);
  const keepMove = prepare(
    direct,
    direct.db.update(events).set({ kept_move: given.kept_move }).where(eq(events.id, given.id)),
  );
  const keyOf = (subject: Subject, key: string): string => `${subject}\0${key}`;

  return {
    find: (subject, key) =>
      logged.load(keyOf(subject, key), () => stored.find(subject, key)) as Promise<
        Logged<typeof subject> | undefined
      >,
    nextId: () => nextId('events'),
    add(event) {
      addEvent(event);
      logged.set(keyOf(event.subject, event.key), { event, feedback: null } as Logged);
    },
    nextFeedbackId: () => nextId('feedback'),
    lastFeedbackId: () => nextId('feedback', 0),
    addFeedback(reviewed) {
      addFeedback(reviewed.feedback);
      logged.set(keyOf(reviewed.event.subject, reviewed.event.key), reviewed);
    },
    async removeUnreviewed(ids) {
      const reviewed = direct.db
        .select({ id: feedback.id })
        .from(feedback)
        .where(eq(feedback.event, events.id));
      const query = direct.db
        .delete(events)
        .where(and(inArray(events.id, [...ids]), notExists(reviewed)));
      return (await prepare(direct, query.returning({ id: events.id }))()).length;
    },
    async removeFeedback({ id, kept_move: before }, kept_move = null) {
      await deleteFeedback({ id });
      if (before ?? kept_move) await keepMove({ id, kept_move });
    },
  };
}
