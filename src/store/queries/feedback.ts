import { and, between, desc, eq, gt, sql } from 'drizzle-orm';
import type { Connection } from '../engine.ts';
import { prepare } from '../prepare.ts';
import type { FeedbackReads, FeedbackWrites, ReviewedEvent } from '../store.ts';
import type { Writer } from '../writer.ts';
import { counter } from './counter.ts';
import { following } from './page.ts';
import { holds, placesOf } from './segments.ts';

export function feedbackReads(connection: Connection): FeedbackReads {
  const { db, tables } = connection;
  const { events, feedback, feedbackCounts } = tables;
  const selectCounts = prepare(
    connection,
    db
      .select()
      .from(feedbackCounts)
      .where(
        and(eq(feedbackCounts.subject, sql.placeholder('subject')), gt(feedbackCounts.count, 0)),
      ),
  );

  return {
    async list(filter, page) {
      if ((await placesOf(connection, filter, 1))?.length === 0) return [];
      const matches = and(
        eq(feedback.subject, filter.subject),
        between(feedback.created_at, filter.from, filter.to),
        following(page, feedback.id),
        holds(connection, feedback.segment, filter.segment),
        filter.type && eq(feedback.type, filter.type),
      );
      const query = db
        .select({ event: events, feedback })
        .from(feedback)
        .innerJoin(events, eq(events.id, feedback.event))
        .where(matches)
        .orderBy(desc(feedback.id));
      return prepare(connection, query.limit(page.limit))() as Promise<ReviewedEvent[]>;
    },
    counts: (subject) => selectCounts({ subject }),
  };
}

export function feedbackWrites(writer: Writer): FeedbackWrites {
  const { feedbackCounts } = writer.staged.tables;
  const { add } = counter(writer, feedbackCounts, ['subject', 'type', 'camera_id']);
  return {
    count: ({ subject, type, camera_id, count }) => add([[subject, type, camera_id], { count }]),
  };
}
