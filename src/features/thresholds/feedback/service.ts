import { Refusal } from '../../../domain/shared/refusal.ts';
import { FEEDBACK_TYPE_BY_NAME, FEEDBACK_TYPES } from '../../../domain/thresholds/feedback.ts';
import type { EventReads, FeedbackCount, ReviewedEvent } from '../../../store/store.ts';
import type { CalibratorCache } from '../../scores/calibrators/calibrator-cache.ts';
import { inOrder } from '../../shared/batch.ts';
import { type Caller, type Context, write } from '../../shared/context.ts';
import { pageOf } from '../../shared/paging.ts';
import { selectionOfQuery } from '../../shared/selection.ts';
import { userSubject } from '../../shared/subject.ts';
import { withCalibrators } from '../events/scoring.ts';
import { type FeedbackView, feedbackView } from '../events/views.ts';
import { lookAhead } from './look-ahead.ts';
import type { FeedbackInput, FeedbackQuery, FeedbackStats } from './schemas.ts';
import { submit, withdraw } from './submit.ts';

export type FeedbackService = ReturnType<typeof createFeedbackService>;

export function createFeedbackService(context: Context, calibratorCache: CalibratorCache) {
  const { read } = context.store;
  return {
    submit: ({ userId, actor }: Caller, input: FeedbackInput, skips: boolean) =>
      withCalibrators(calibratorCache, [input], (calibrators) =>
        write(
          context,
          actor,
          (work) => submit(work, userId, input, calibrators, skips),
          (tx) => lookAhead(tx, userId, input, context.now(), 1),
        ),
      ),

    submitBatch: ({ userId, actor }: Caller, inputs: readonly FeedbackInput[], skips: boolean) =>
      withCalibrators(calibratorCache, inputs, (calibrators) =>
        write(context, actor, (work) =>
          inOrder('feedback', inputs, (input) => submit(work, userId, input, calibrators, skips), {
            tx: work.tx,
            look: (input) => lookAhead(work.tx, userId, input, work.now, inputs.length),
          }),
        ),
      ),

    withdraw: ({ userId, actor }: Caller, eventId: string, undo = false) =>
      write(context, actor, async (work) =>
        withdraw(work, userId, await reviewed(work.tx.events, userId, eventId), undo),
      ),

    async get(userId: string, eventId: string) {
      const { event, feedback } = await reviewed(read.events, userId, eventId);
      return feedbackView(event, feedback);
    },

    list(userId: string, query: FeedbackQuery) {
      const type = query.feedback_type && FEEDBACK_TYPE_BY_NAME[query.feedback_type];
      const filter = { ...selectionOfQuery(userSubject(userId), query), type };
      return pageOf<ReviewedEvent, FeedbackView>(query, {
        read: (page) => read.feedback.list(filter, page),
        sortKey: [({ feedback }) => feedback.id],
        view: ({ event, feedback }) => feedbackView(event, feedback),
      });
    },

    stats: async (userId: string) => statsOf(await read.feedback.counts(userSubject(userId))),
  };
}

async function reviewed(
  events: Pick<EventReads, 'find'>,
  userId: string,
  eventId: string,
): Promise<ReviewedEvent> {
  const logged = await events.find(userSubject(userId), eventId);
  if (logged?.feedback) return { event: logged.event, feedback: logged.feedback };
  throw new Refusal(
    'not_found',
    `There is no feedback on an event ${eventId} for the user_id ${userId}`,
  );
}

function statsOf(counts: readonly FeedbackCount[]): FeedbackStats {
  const byType = new Map(FEEDBACK_TYPES.map((type) => [type, 0]));
  const byCamera = new Map<string, number>();
  let total = 0;
  for (const { type, camera_id, count } of counts) {
    total += count;
    byType.set(type, (byType.get(type) ?? 0) + count);
    if (camera_id) byCamera.set(camera_id, (byCamera.get(camera_id) ?? 0) + count);
  }
  return {
    total_feedback: total,
    by_type: Object.fromEntries(byType),
    by_camera: Object.fromEntries(byCamera),
  };
}
