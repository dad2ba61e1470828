import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { invalid, Refusal } from '../../domain/shared/refusal.ts';
import { pointOf } from '../../domain/shared/scale.ts';
import {
  NO_SEGMENT,
  SEGMENT_LIMITS,
  type Segment,
  segmentKey,
} from '../../domain/shared/segment.ts';
import { countsOf, talliedSegments } from '../../domain/shared/tally.ts';
import { dayOf } from '../../domain/shared/time.ts';
import type { Logged, Metadata, Occurrence, Subject, Transaction } from '../../store/store.ts';
import type { Work } from './context.ts';
import { modelSourcesOf } from './model-tallies.ts';

/** What a calibration's events and a policy's decisions share: ids, segments and tallies. */

export interface Circumstances {
  readonly segment: Segment;
  readonly metadata: Metadata;
  readonly occurredAt: number | undefined;
}

/** Counts an event, with its feedback if it has any, into the tallies (`step` 1) or out (−1). */
export function tally({ tx }: Work, { event, feedback }: Logged, step: 1 | -1): void {
  const { subject, level, version, detail } = event;
  const day = dayOf(event.occurred_at);
  const point = detail && 'point' in detail ? detail.point : pointOf(event.score as number);
  const counts = countsOf(feedback?.threat, event.review, step);
  tx.tallies.addToVersion({ subject, version, level, day }, counts);
  for (const segment of talliedSegments((feedback ?? event).segment)) {
    tx.tallies.add({ subject, segment, day, point, level }, counts);
  }
  // Decisions that an earlier release stored were never counted in, so must not be counted out.
  if (detail && 'given' in detail && 'by_model' in detail) {
    for (const source of modelSourcesOf(subject, detail.given.model_versions)) {
      tx.tallies.add({ ...source, day, point, level }, counts);
    }
  }
}

export function keyOf(id: string | number | undefined, now: number): string {
  return String(id ?? generateId(now));
}

/** The first thing in which a retry departs from the stored event, other than its scores. */
export function contextDifference(
  { event: stored, feedback }: Logged,
  given: Circumstances,
): string | undefined {
  if (segmentKey(given.segment) !== segmentKey(stored.segment)) return 'segment';
  if ((given.occurredAt ?? stored.occurred_at) !== stored.occurred_at) return 'occurred_at';
  if (isDeepStrictEqual(given.metadata, stored.metadata)) return undefined;
  // Feedback that arrived before its event holds the extra fields that they share.
  const isHeld =
    Object.keys(stored.metadata).length === 0 &&
    feedback !== null &&
    isDeepStrictEqual({ ...feedback.metadata, ...given.metadata }, feedback.metadata);
  return isHeld ? undefined : 'metadata';
}

export function idTaken(id: string | number | undefined, field: string): Refusal {
  return new Refusal('conflict', `The event ${id} is already stored with a different ${field}`);
}

/** Asks ahead for what a new event needs, and gives the one that has its id once that is loaded. */
export function peekEvent<Of extends Subject>(
  tx: Transaction,
  subject: Of,
  id: string | number | undefined,
  segment: Segment,
): Logged<Of> | undefined {
  tx.events.expectId('events');
  if (segment !== NO_SEGMENT) tx.segments.expect(subject, segment);
  return id === undefined ? undefined : tx.events.peek(subject, String(id));
}

/** Returns the segment's place among the subject's. */
export async function admitSegment(
  { tx }: Work,
  subject: Subject,
  segment: Segment,
): Promise<number> {
  const { distinct } = SEGMENT_LIMITS;
  const place = await tx.segments.register(subject, segment);
  if (place <= distinct) return place;
  const remedy = 'put what is unique to an event in metadata';
  throw invalid('segment', `would pass the limit of ${distinct} distinct segments; ${remedy}`);
}

let idStart = { now: -1, text: '' };

/** A version 7 UUID. It starts with the time, so new ids share a few pages of the index. */
function generateId(now: number): string {
  if (now !== idStart.now) {
    const hex = now.toString(16).padStart(12, '0');
    idStart = { now, text: `${hex.slice(0, 8)}-${hex.slice(8)}-7` };
  }
  return idStart.text + randomUUID().slice(15);
}

export function eventIdOf({ key, key_is_number }: Occurrence): string | number {
  return key_is_number ? Number(key) : key;
}
