import { isDeepStrictEqual } from 'node:util';
import { DEFAULT_SETTINGS } from '../../domain/calibration.ts';
import { invalid, Refusal } from '../../domain/refusal.ts';
import { segmentKey, segmentOf } from '../../domain/segment.ts';
import { isAlert, levelOf, type Thresholds } from '../../domain/thresholds.ts';
import { parseTime } from '../../domain/time.ts';
import type { LoggedEvent } from '../../store/store.ts';
import { inOrder } from '../batch.ts';
import { type Caller, type Context, userSubject, type Work, write } from '../context.ts';
import { pageOf } from '../paging.ts';
import { selectionOfQuery } from '../selection.ts';
import { addEvent, findEvent, type NewEvent, tally } from './log.ts';
import { metadataOf } from './metadata.ts';
import { type ClassifyInput, EventInput, type EventQuery } from './schemas.ts';
import { type EventView, eventView } from './views.ts';

export type EventService = ReturnType<typeof createEventService>;

export function createEventService(context: Context) {
  const { read } = context.store;
  return {
    async classify(userId: string, { risk_score, risk_scores }: ClassifyInput) {
      if (risk_score !== undefined && risk_scores) {
        throw invalid('risk_scores', 'cannot be given together with risk_score');
      }
      const thresholds = (await read.calibrations.find(userId)) ?? DEFAULT_SETTINGS;
      if (risk_score !== undefined) return classified(thresholds, risk_score);
      if (risk_scores)
        return { results: risk_scores.map((score) => classified(thresholds, score)) };
      throw invalid('risk_score', 'is required, or else risk_scores');
    },

    record: ({ userId, actor }: Caller, input: EventInput) =>
      write(context, actor, (work) => record(work, userId, input)),

    recordBatch: ({ userId, actor }: Caller, inputs: readonly EventInput[]) =>
      write(context, actor, (work) =>
        inOrder('events', inputs, async (input) => (await record(work, userId, input)).event),
      ),

    async get(userId: string, eventId: string) {
      const logged = await read.events.find(userSubject(userId), eventId);
      if (logged) return eventView(logged);
      throw new Refusal('not_found', `There is no event ${eventId} for the user_id ${userId}`);
    },

    list(userId: string, query: EventQuery) {
      const { level, has_feedback, review } = query;
      const filter = {
        ...selectionOfQuery(userSubject(userId), query),
        level,
        has_feedback,
        review,
      };
      return pageOf<LoggedEvent, EventView>(query, {
        read: (page) => read.events.list(filter, page),
        sortKey: [({ event }) => event.occurred_at, ({ event }) => event.id],
        view: eventView,
      });
    },
  };
}

function classified(thresholds: Thresholds, score: number) {
  const level = levelOf(thresholds, score);
  return { risk_score: score, risk_level: level, alert: isAlert(level) };
}

/** Stores an event once, however often it is sent. */
async function record(
  work: Work,
  userId: string,
  input: EventInput,
): Promise<{ readonly isNew: boolean; readonly event: EventView }> {
  const given: NewEvent = {
    id: input.event_id,
    score: input.risk_score,
    segment: segmentOf(input),
    metadata: metadataOf(EventInput, input),
    occurredAt: input.occurred_at === undefined ? undefined : parseTime(input.occurred_at),
  };
  const stored = await findEvent(work, userId, given.id);
  if (stored === undefined) {
    const logged = { event: await addEvent(work, userId, given, true), feedback: null };
    tally(work, logged, 1);
    return { isNew: true, event: eventView(logged) };
  }

  const field = firstDifference(stored, given);
  if (field === undefined) return { isNew: false, event: eventView(stored) };
  throw new Refusal(
    'conflict',
    `The event ${given.id} is already stored with a different ${field}`,
  );
}

function firstDifference(
  { event: stored, feedback }: LoggedEvent,
  given: NewEvent,
): string | undefined {
  if (given.score !== stored.score) return 'risk_score';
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
