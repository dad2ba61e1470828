import { NO_SEGMENT } from '../../../domain/shared/segment.ts';
import { judge } from '../../../domain/thresholds/learning/learner.ts';
import type { EventRecord, LoggedEvent } from '../../../store/store.ts';
import type { Work } from '../../shared/context.ts';
import { admitSegment, type Circumstances, keyOf } from '../../shared/event-log.ts';
import { userSubject } from '../../shared/subject.ts';
import { loadLearner, saveMemory } from '../calibration/memory.ts';
import { saveCalibration } from '../calibration/storage.ts';
import type { Scored } from './scoring.ts';

/** How events get into the log, whether they come alone or with their feedback. */

export interface NewEvent extends Scored, Circumstances {
  readonly id: string | number | undefined;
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
  if (learner.calibration !== before.calibration) {
    saveCalibration(work, before.calibration, learner.calibration, 'shift');
  }
  if (segment !== NO_SEGMENT) await admitSegment(work, subject, segment);

  const event: EventRecord = {
    id: await work.tx.events.nextId(),
    subject,
    key: keyOf(id, work.now),
    key_is_number: typeof id === 'number',
    score,
    level,
    version: before.calibration.version,
    segment,
    metadata,
    detail,
    review,
    stamp,
    kept_move: null,
    occurred_at: occurredAt ?? work.now,
    created_at: work.now,
  };
  work.tx.events.add(event);
  work.afterCommit(({ meters }) => meters.event(level));
  return event;
}
