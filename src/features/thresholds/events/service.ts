import { mediaOf } from '../../../domain/shared/pictures.ts';
import { invalid, Refusal } from '../../../domain/shared/refusal.ts';
import { quote } from '../../../domain/shared/wording.ts';
import { requireScore } from '../../../domain/thresholds/decide/records.ts';
import type { NewEvent, Update } from '../../../domain/thresholds/decide/types.ts';
import { isAlert, LEVELS } from '../../../domain/thresholds/thresholds.ts';
import type { LoggedEvent } from '../../../store/store.ts';
import type { CalibratorCache } from '../../scores/calibrators/calibrator-cache.ts';
import { inOrder } from '../../shared/batch.ts';
import type { Caller, Context } from '../../shared/context.ts';
import { sentOf } from '../../shared/event-log.ts';
import { ticketFor } from '../../shared/links.ts';
import { DEFAULT_LIMIT, pageOf } from '../../shared/paging.ts';
import { warned } from '../../shared/schemas.ts';
import { selectionOfQuery } from '../../shared/selection.ts';
import { userSubject } from '../../shared/subject.ts';
import { type Handled, submit, submitBatch } from '../inputs/submit.ts';
import { calibrationOrDefault } from '../state/calibration.ts';
import { classify } from './classify.ts';
import { reviewQueue } from './review.ts';
import {
  type BatchQuery,
  type ClassifyInput,
  EventInput,
  type EventQuery,
  type ReviewQuery,
} from './schemas.ts';
import { type Calibrators, scoreOf, withCalibrators } from './scoring.ts';
import { ALERTING_SHEET, EVENT_SHEET } from './sheets.ts';
import { type EventView, eventView } from './views.ts';

/** What an update says of its object's life. */
export type Stage = Partial<Pick<Update, 'isFinal' | 'startedAt'>>;

export type EventService = ReturnType<typeof createEventService>;

export function createEventService(context: Context, calibratorCache: CalibratorCache) {
  const { links, imageOrigins } = context;
  const { read } = context.store;

  function inputOf(body: EventInput, calibrators: Calibrators): NewEvent {
    const { id, key, segment, metadata, occurredAt } = sentOf(EventInput, body, context.now());
    const { score, detail } = requireScore(scoreOf(body, segment, calibrators));
    return { kind: 'event', id, key, segment, metadata, occurredAt, score, detail };
  }

  function updateOf(
    body: EventInput,
    calibrators: Calibrators,
    { isFinal = false, startedAt }: Stage,
  ): Update {
    const { id, key, segment, metadata, occurredAt } = sentOf(EventInput, body, context.now());
    const scoreIn: Update['scoreIn'] = (known) => scoreOf(body, known, calibrators);
    return { kind: 'update', id, key, segment, metadata, occurredAt, scoreIn, isFinal, startedAt };
  }

  function answerOf({ entry, notify = false, notifiedAt, warnings = [] }: Handled) {
    const answer: EventView = Object.assign(eventView(entry), { notify });
    if (links && notifiedAt !== undefined)
      answer.feedback_url = links.urlOf(ticketFor(entry.event, notifiedAt));
    return warned(answer, warnings);
  }

  const viewOf = (logged: LoggedEvent): EventView =>
    Object.assign(eventView(logged), mediaOf(logged.event.metadata, imageOrigins));

  return {
    classify: (userId: string, input: ClassifyInput) =>
      withCalibrators(calibratorCache, [input], (calibrators) =>
        classify(read, userId, input, calibrators, context.now()),
      ),

    record: (caller: Caller, body: EventInput) =>
      withCalibrators(calibratorCache, [body], async (calibrators) => {
        const outcome = await submit(context, caller, inputOf(body, calibrators));
        return { isNew: outcome.isNew, event: answerOf(outcome) };
      }),

    update: (caller: Caller, id: string, body: EventInput, stage: Stage) =>
      withCalibrators(calibratorCache, [body], async (calibrators) => {
        const { event_id = id } = body;
        if (String(event_id) !== id)
          throw invalid('event_id', `contradicts the URL's ${quote(id)}`);
        const outcome = await submit(
          context,
          caller,
          updateOf({ ...body, event_id }, calibrators, stage),
        );
        return { isNew: outcome.isNew, event: answerOf(outcome) };
      }),

    recordBatch: (caller: Caller, bodies: readonly EventInput[], { update, final }: BatchQuery) =>
      withCalibrators(calibratorCache, bodies, async (calibrators) => {
        const inputs = await inOrder('events', bodies, (body) =>
          update ? updateOf(body, calibrators, { isFinal: final }) : inputOf(body, calibrators),
        );
        return submitBatch(context, caller, 'events', inputs, answerOf);
      }),

    async get(userId: string, eventId: string) {
      const logged = await read.events.find(userSubject(userId), eventId);
      if (logged) return viewOf(logged);
      throw new Refusal('not_found', `There is no event ${eventId} for the user_id ${userId}`);
    },

    sheetFor: async (userId: string) =>
      (await read.calibrations.find(userId))?.alerting ? ALERTING_SHEET : EVENT_SHEET,

    async queue(userId: string, { limit = DEFAULT_LIMIT, ...query }: ReviewQuery) {
      const calibration = await calibrationOrDefault(read, userId);
      const filterFor = (more: Partial<EventQuery>) => filterOf(userId, { ...query, ...more });
      return { items: (await reviewQueue(read, calibration, filterFor, limit)).map(viewOf) };
    },

    list(userId: string, query: EventQuery) {
      const filter = filterOf(userId, query);
      return pageOf<LoggedEvent, EventView>(query, {
        read: (page) => read.events.list(filter, page),
        sortKey: [({ event }) => event.occurred_at, ({ event }) => event.id],
        view: viewOf,
      });
    },
  };
}

function filterOf(userId: string, query: EventQuery) {
  const { level = LEVELS, alert, has_feedback, review, notified } = query;
  const levels = LEVELS.filter(
    (one) =>
      [level].flat().includes(one) &&
      isAlert(one) === (alert ?? isAlert(one)) &&
      (!notified || isAlert(one)),
  );
  return {
    ...selectionOfQuery(userSubject(userId), query),
    levels: levels.length < LEVELS.length ? levels : undefined,
    has_feedback,
    review,
    notified,
  };
}
