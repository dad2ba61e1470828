import { randomUUID } from 'node:crypto';
import type { Calibration } from '../../domain/calibration.ts';
import { invalid } from '../../domain/refusal.ts';
import { NO_SEGMENT, SEGMENT_LIMITS, type Segment } from '../../domain/segment.ts';
import { levelOf } from '../../domain/thresholds.ts';
import type { EventRecord, LoggedEvent, Metadata, Subject } from '../../store/store.ts';
import { userSubject, type Work } from '../context.ts';

/** How events get into the log, whether they come alone or with their feedback. */

export interface NewEvent {
  readonly id: string | number | undefined;
  readonly score: number;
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

/** Gives an event its level, which it then keeps, and stores it. */
export async function addEvent(
  work: Work,
  calibration: Calibration,
  { id, score, segment, metadata, occurredAt }: NewEvent,
): Promise<EventRecord> {
  const subject = userSubject(calibration.user_id);
  const level = levelOf(calibration, score);
  if (segment !== NO_SEGMENT) await admitSegment(work, subject, segment);
  work.afterCommit(({ meters }) => meters.event(level));
  const event: EventRecord = {
    id: await work.tx.events.nextId(),
    subject,
    key: String(id ?? generateId(work.now)),
    key_is_number: typeof id === 'number',
    score,
    level,
    version: calibration.version,
    segment,
    metadata,
    occurred_at: occurredAt ?? work.now,
    created_at: work.now,
  };
  work.tx.events.add(event);
  return event;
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
