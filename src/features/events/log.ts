import { randomUUID } from 'node:crypto';
import { judge } from '../../domain/learner.ts';
import { invalid } from '../../domain/refusal.ts';
import { NO_SEGMENT, SEGMENT_LIMITS, type Segment } from '../../domain/segment.ts';
import { countsOf, pointOf, talliedSegments } from '../../domain/tally.ts';
import { dayOf } from '../../domain/time.ts';
import type { EventRecord, LoggedEvent, Metadata, Subject } from '../../store/store.ts';
import { userSubject, type Work } from '../context.ts';
import { loadLearner, saveMemory } from '../learning/memory.ts';
import type { Scored } from './scoring.ts';

/** How events get into the log, whether they come alone or with their feedback. */

export interface NewEvent extends Scored {
  readonly id: string | number | undefined;
  readonly segment: Segment;
  readonly metadata: Metadata;
  readonly occurredAt: number | undefined;
}

export async function findEvent(
  { tx }: Work,
  userId: string,
  id: string | number | undefined,
): Promise<LoggedEvent | undefined> {
  return id === undefined ? undefined : tx.events.find(userSubject(userId), String(id));
}

/**
 * Gives an event its level, which it then keeps, and stores it. The caller tallies it. An event
 * that comes with its feedback is not drawn for audit.
 */
export async function addEvent(
  work: Work,
  userId: string,
  { id, score, detail, segment, metadata, occurredAt }: NewEvent,
  mayAudit: boolean,
): Promise<EventRecord> {
  const subject = userSubject(userId);
  const before = await loadLearner(work, userId);
  const { learner, level, review, stamp } = judge(before, score, mayAudit ? work.random() : 1);
  saveMemory(work, before, learner);
  if (segment !== NO_SEGMENT) await admitSegment(work, subject, segment);

  const event: EventRecord = {
    id: await work.tx.events.nextId(),
    subject,
    key: String(id ?? generateId(work.now)),
    key_is_number: typeof id === 'number',
    score,
    level,
    version: learner.calibration.version,
    segment,
    metadata,
    detail,
    review,
    stamp,
    occurred_at: occurredAt ?? work.now,
    created_at: work.now,
  };
  work.tx.events.add(event);
  work.afterCommit(({ meters }) => meters.event(level));
  return event;
}

/** Counts an event, with its feedback if it has any, into the tallies (`step` 1) or out (−1). */
export function tally({ tx }: Work, { event, feedback }: LoggedEvent, step: 1 | -1): void {
  const { subject, level } = event;
  const [day, point] = [dayOf(event.occurred_at), pointOf(event.score)];
  const { events, threats, benign, audited_threats, audited_benign } = countsOf(
    feedback?.threat,
    event.review,
    step,
  );
  for (const segment of talliedSegments((feedback ?? event).segment)) {
    tx.tallies.add({
      subject,
      segment,
      day,
      point,
      level,
      events,
      threats,
      benign,
      audited_threats,
      audited_benign,
    });
  }
}

export async function admitSegment(
  { tx }: Work,
  subject: Subject,
  segment: Segment,
): Promise<void> {
  const { distinct } = SEGMENT_LIMITS;
  if ((await tx.segments.register(subject, segment)) > distinct) {
    const remedy = 'put what is unique to an event in metadata';
    throw invalid('segment', `would pass the limit of ${distinct} distinct segments; ${remedy}`);
  }
}

/** A version 7 UUID. It starts with the time, so new ids share a few pages of the index. */
function generateId(now: number): string {
  const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');
  return `${hex(Math.floor(now / 2 ** 16), 8)}-${hex(now % 2 ** 16, 4)}-7${randomUUID().slice(15)}`;
}
