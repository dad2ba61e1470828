import { isDeepStrictEqual } from 'node:util';
import { Refusal } from '../../../domain/shared/refusal.ts';
import { extendSegment, segmentOf } from '../../../domain/shared/segment.ts';
import { parseTime } from '../../../domain/shared/time.ts';
import { FEEDBACK_TYPE_BY_NAME } from '../../../domain/thresholds/feedback.ts';
import type { EventRecord, Metadata, ReviewedEvent } from '../../../store/store.ts';
import { metadataOf } from '../../shared/metadata.ts';
import { FeedbackInput } from './schemas.ts';

/** What is kept of a feedback as it was sent, and whether a second one is the same again. */

/** A time that is not the event's own cannot change the event, so it is kept like any extra. */
export function feedbackMetadata(event: EventRecord, input: FeedbackInput): Metadata {
  const metadata = metadataOf(FeedbackInput, input);
  const { occurred_at } = input;
  const isExtra = occurred_at !== undefined && parseTime(occurred_at) !== event.occurred_at;
  return isExtra ? { ...metadata, occurred_at } : metadata;
}

export function refuseSecond(
  stored: ReviewedEvent,
  input: FeedbackInput,
  skipsDuplicates: boolean,
): void {
  const field = skipsDuplicates && differenceFrom(stored, input);
  if (field === undefined) return;
  const remedy = 'to replace it, first DELETE /api/feedback/event/{event_id}';
  const cause = field
    ? ` with a different ${field}; ${remedy}`
    : `; ${remedy}, or to retry safely, send ?duplicates=skip`;
  throw new Refusal('conflict', `The event ${input.event_id} already has feedback${cause}`);
}

function differenceFrom(
  { event, feedback }: ReviewedEvent,
  input: FeedbackInput,
): string | undefined {
  const isSame = {
    feedback_type: feedback.type === FEEDBACK_TYPE_BY_NAME[input.feedback_type],
    expected_level: feedback.expected_level === (input.expected_level ?? null),
    suggested_score: feedback.suggested_score === (input.suggested_score ?? null),
    notes: feedback.notes === (input.notes ?? null),
    segment: isDeepStrictEqual(feedback.segment, extendSegment(event.segment, segmentOf(input))),
    metadata: isDeepStrictEqual(feedback.metadata, feedbackMetadata(event, input)),
  };
  return Object.entries(isSame).find(([, same]) => !same)?.[0];
}
