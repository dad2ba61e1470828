import { type Static, Type } from '@sinclair/typebox';
import { eventIdOf } from '../../../domain/shared/event-log.ts';
import { type Segment, valueIn } from '../../../domain/shared/segment.ts';
import { formatTime } from '../../../domain/shared/time.ts';
import { hasNotified } from '../../../domain/thresholds/decide/records.ts';
import { FEEDBACK_TYPES } from '../../../domain/thresholds/feedback.ts';
import type { Applied } from '../../../domain/thresholds/segments.ts';
import { isAlert, publish } from '../../../domain/thresholds/thresholds.ts';
import { MapOf, Named, Nullable, OneOf, Time } from '../../../schema/types.ts';
import type { EventRecord, FeedbackRecord, LoggedEvent } from '../../../store/store.ts';
import { FeedbackUrl, mediaFields } from '../../shared/change-schemas.ts';
import { EventId, Metadata } from '../../shared/event-schemas.ts';
import { Version } from '../../shared/schemas.ts';
import { RiskLevel, Score, Thresholds } from '../calibration/levels.ts';
import { EventSummary, MutedBy, type OwnThresholds } from './schemas.ts';

/** Events and their feedback as callers see them. */

export const FeedbackView = Named(
  'Feedback',
  Type.Object(
    {
      id: Type.Integer(),
      feedback_type: OneOf(FEEDBACK_TYPES),
      label: Type.Integer({ description: '1 if it says that the event was a threat, else 0' }),
      ...EventSummary.properties,
      expected_level: Nullable(RiskLevel),
      suggested_score: Nullable(Score),
      notes: Nullable(Type.String()),
      metadata: Metadata,
      adjustment: Type.Object({
        before: Thresholds,
        after: Thresholds,
        reason: Type.String(),
        segment: Type.Optional(
          MapOf(Type.String(), {
            description: 'Whose thresholds these are, unless the shared ones',
          }),
        ),
      }),
      actor: Type.String(),
      created_at: Time(),
    },
    { description: 'The feedback' },
  ),
);
export type FeedbackView = Static<typeof FeedbackView>;

export const EventView = Named(
  'Event',
  Type.Object(
    {
      ...EventSummary.properties,
      notify: Type.Boolean({
        description:
          'Whether to tell someone now. Of the updates of one event, one at most says so. In a read, it equals `notified`',
      }),
      notified: Type.Boolean({
        description: 'Whether an answer has said `notify`, or the alert came with its feedback',
      }),
      muted_by: MutedBy,
      repeat_of: Type.Optional({
        ...EventId,
        description: 'The event within whose cooldown this alert came',
      }),
      review: Type.Boolean({ description: 'Whether it was drawn for audit: please give feedback' }),
      feedback_url: FeedbackUrl,
      calibration_version: Version,
      metadata: Metadata,
      ...mediaFields,
      occurred_at: Time(),
      created_at: Time(),
      feedback: Nullable(FeedbackView),
    },
    { description: 'The event' },
  ),
);
export type EventView = Static<typeof EventView>;

export const ReviewQueue = Named(
  'ReviewQueue',
  Type.Object(
    { items: Type.Array(EventView) },
    { description: 'Each event is followed by its repeats, which `limit` does not count' },
  ),
);

export function eventView({ event, feedback }: LoggedEvent): EventView {
  const [alert, notified] = [isAlert(event.level), hasNotified(event)];
  return {
    event_id: eventIdOf(event),
    risk_score: event.score,
    risk_level: event.level,
    alert,
    notify: notified,
    notified,
    muted_by: alert ? event.silenced?.muted_by : undefined,
    repeat_of: event.silenced?.repeat_of,
    raw_score: event.detail?.raw_score,
    calibrator: event.detail?.calibrator,
    thresholds: appliedView(event.applied, event.segment),
    adjusted_by: event.applied?.rule,
    review: event.review,
    calibration_version: event.version,
    segment: event.segment,
    camera_id: valueIn(event.segment, 'camera_id') ?? null,
    metadata: event.metadata,
    occurred_at: formatTime(event.occurred_at),
    created_at: formatTime(event.created_at),
    feedback: feedback && feedbackView(event, feedback),
  };
}

export function feedbackView(event: EventRecord, feedback: FeedbackRecord): FeedbackView {
  const [before, after, name] = feedback.adjustment;
  return {
    id: feedback.id,
    feedback_type: feedback.type,
    label: Number(feedback.threat),
    event_id: eventIdOf(event),
    risk_score: event.score,
    risk_level: event.level,
    alert: isAlert(event.level),
    raw_score: event.detail?.raw_score,
    calibrator: event.detail?.calibrator,
    thresholds: appliedView(event.applied, event.segment),
    adjusted_by: event.applied?.rule,
    segment: feedback.segment,
    camera_id: valueIn(feedback.segment, 'camera_id') ?? null,
    expected_level: feedback.expected_level,
    suggested_score: feedback.suggested_score,
    notes: feedback.notes,
    metadata: feedback.metadata,
    adjustment: {
      before: publish(before),
      after: publish(after),
      reason: feedback.reason,
      segment:
        name === undefined
          ? undefined
          : { [name]: feedback.move?.segment?.value ?? (feedback.segment[name] as string) },
    },
    actor: feedback.actor,
    created_at: formatTime(feedback.created_at),
  };
}

export function appliedView(
  applied: Applied | null,
  segment: Segment,
): Static<typeof OwnThresholds> | undefined {
  if (applied === null) return undefined;
  const { name, value, source, version, cuts } = applied;
  const [low_threshold, medium_threshold, high_threshold] = cuts;
  return {
    low_threshold,
    medium_threshold,
    high_threshold,
    segment: name === undefined ? {} : { [name]: value ?? (segment[name] as string) },
    source,
    version,
  };
}
