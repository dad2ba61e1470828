import {
  and,
  desc,
  eq,
  exists,
  inArray,
  isNotNull,
  isNull,
  not,
  notExists,
  or,
  type SQL,
  sql,
} from 'drizzle-orm';
import { ACTIONS } from '../../domain/policies/policy.ts';
import { isAlert, LEVELS } from '../../domain/thresholds/thresholds.ts';
import type { Connection } from '../engine.ts';
import { only, prepare } from '../prepare.ts';
import type { EventFilter, Page, Subject } from '../store.ts';
import { ADDS_NAMES, HAS_SEGMENT, IS_AUDITED } from '../tables/event-log.ts';
import { followingIn } from './page.ts';
import { combinationsIn, holds, placesOf } from './segments.ts';

/** This many events are quickly fetched and sorted. More are common enough to be met in a scan by time. */
const FEW = 5000;

/** The most combinations whose stretches of the index are merged. */
const MAX_MERGED = 16;

/**
 * A condition that a page's events meet, put so that an index leads to them. Neither engine can
 * tell by itself that a filter is rare, and would read every event in search of it.
 */
export async function pageOfEvents(
  connection: Connection,
  filter: EventFilter<Subject>,
  page: Page,
): Promise<SQL | undefined> {
  const { db, tables } = connection;
  const { events, feedback } = tables;
  const { subject, levels, has_feedback, review, notified, silenced } = filter;
  const hasNotified = sql`(${inArray(events.level, LEVELS.filter(isAlert))} and ${isNull(events.silenced)} and coalesce(${events.track}, '') not like ${'{"is_imported":true%'})`;
  const itsFeedback = db
    .select({ id: feedback.event })
    .from(feedback)
    .where(eq(feedback.event, events.id));
  const ofSubject = eq(events.subject, subject);
  const inSegment = holds(connection, events.segment, filter.segment);
  const models = sql`${connection.syntax.asJson(events.detail)} -> 'given' -> 'model_versions'`;
  const passes = and(
    holds(connection, models, filter.model_versions ?? {}),
    followingIn(filter, page, events.occurred_at, events.id),
    review === undefined ? undefined : review ? IS_AUDITED : not(IS_AUDITED),
    notified === undefined ? undefined : notified ? hasNotified : not(hasNotified),
    silenced === undefined ? undefined : (silenced ? isNotNull : isNull)(events.silenced),
    has_feedback === undefined ? undefined : (has_feedback ? exists : notExists)(itsFeedback),
  );
  const matches = and(passes, inSegment, levels && inArray(events.level, [...levels]));
  const scan = and(ofSubject, matches);
  if (levels?.length === 0) return scan;

  // An event's own indexes know nothing of the names that its feedback has added.
  const joined = db
    .select({ id: feedback.event })
    .from(feedback)
    .where(
      and(
        eq(feedback.subject, subject),
        ADDS_NAMES,
        holds(connection, feedback.segment, filter.segment),
      ),
    );
  if (inSegment && (await prepare(connection, joined.limit(1))()).length > 0) {
    const isIn = or(inSegment, sql`${events.id} in (${joined.getSQL()})`);
    return and(ofSubject, passes, isIn, levels && inArray(events.level, [...levels]));
  }
  if (review) return scan;

  const idsOf = (...conditions: (SQL | undefined)[]) =>
    db
      .select({ id: events.id, occurred_at: events.occurred_at })
      .from(events)
      .where(and(ofSubject, ...conditions));

  /** Merges the newest of each stretch of an index: one for each of these conditions and each level. */
  function merged(conditions: readonly (SQL | undefined)[]): SQL {
    const stretches = conditions.flatMap((condition) =>
      (levels ?? (subject.startsWith('policy:') ? ACTIONS : LEVELS)).map((level) => {
        const stretch = idsOf(condition, eq(events.level, level), passes);
        return sql`select * from ${stretch.orderBy(desc(events.occurred_at), desc(events.id)).limit(page.limit)} as stretch`;
      }),
    );
    const all = sql.join(stretches, sql` union all `);
    return sql`${events.id} in (select id from (${all}) as merged order by occurred_at desc, id desc limit ${page.limit})`;
  }

  async function ifFew(ids: SQL): Promise<SQL | undefined> {
    const counted = db
      .select({ count: sql<number>`count(*)` })
      .from(sql`(${ids} limit ${FEW + 1}) as ids`);
    const { count } = only(await prepare(connection, counted)());
    return count > FEW ? undefined : and(sql`${events.id} in (${ids})`, matches);
  }

  const reviewed = db
    .select({ id: feedback.event })
    .from(feedback)
    .where(eq(feedback.subject, subject));
  const amongReviewed = has_feedback && (await ifFew(reviewed.getSQL()));
  if (amongReviewed) return amongReviewed;

  const places = await placesOf(connection, filter, MAX_MERGED + 1);
  if (places === undefined) return levels ? merged([undefined]) : scan;
  if (places.length === 0) return sql`false`;

  const unplaced = and(HAS_SEGMENT, isNull(events.place), inSegment);
  if (places.length <= MAX_MERGED)
    return merged([unplaced, ...places.map((place) => and(HAS_SEGMENT, eq(events.place, place)))]);
  const placed = idsOf(
    HAS_SEGMENT,
    sql`${events.place} in ${combinationsIn(connection, filter, 'place')}`,
  );
  return (
    (await ifFew(
      sql`select id from (${placed.getSQL()} union all ${idsOf(unplaced).getSQL()}) as placed`,
    )) ?? scan
  );
}
