import { type Static, type TProperties, Type } from '@sinclair/typebox';
import { type ChangeType, NOTICE_TYPES } from '../../domain/shared/changes.ts';
import { MapOf, Named, Nullable, OneOf, Time } from '../../schema/types.ts';
import { EventId, Metadata } from './event-schemas.ts';
import { findingFields } from './finding-schemas.ts';
import type { Ticket } from './links.ts';
import { Count, counted, Version } from './schemas.ts';

/** What the change feed tells, by type. It is stored as it is shown, but for links, so fields may only be added. */

function Kind<const Name extends ChangeType, Fields extends TProperties>(
  title: string,
  type: Name,
  fields: Fields,
) {
  return Named(
    title,
    Type.Object({
      id: Type.String(),
      type: OneOf([type]),
      timestamp: Time(),
      data: Type.Object(fields),
    }),
  );
}

const causeFields = {
  cause: Type.String({ description: 'As in the history' }),
  actor: Type.String(),
};

const Values = Type.Object({
  low_threshold: Type.Integer(),
  medium_threshold: Type.Integer(),
  high_threshold: Type.Integer(),
  decay_factor: Type.Optional(Type.Number({ description: 'Of the shared thresholds' })),
  source: Type.Optional(Type.String({ description: "Of a segment's" })),
});

const Active = Type.Object({ version: Version });
const activationFields = {
  name: Type.String(),
  version: Version,
  ...causeFields,
  before: Nullable(Active),
  after: Active,
};

const DriftStatus = Type.String({ description: 'As in the drift report' });

export const FeedbackUrl = Type.Optional(
  Type.String({
    description:
      'Lets whoever has it give feedback on this event, with no key. Only where links are set up, and never for a read key',
  }),
);

export const mediaFields = {
  image_url: Type.Optional(
    Type.String({ description: "The metadata's, if its origin is in `IMAGE_ORIGINS`" }),
  ),
  clip_url: Type.Optional(Type.String({ description: 'Likewise' })),
};

const noticeFields = {
  user_id: Type.String(),
  event_id: EventId,
  risk_score: Type.Number({ description: 'So far. An update may raise it' }),
  risk_level: Type.String(),
  segment: MapOf(Type.String()),
  camera_id: Nullable(Type.String()),
  metadata: Metadata,
  occurred_at: Time(),
  seen_at: Time({ description: 'The time of the event, or of the update, that caused this' }),
  ...mediaFields,
  feedback_url: FeedbackUrl,
};

export const Change = Named(
  'Change',
  Type.Union([
    Kind('CalibrationChanged', 'calibration.changed', {
      user_id: Type.String(),
      segment: Type.Optional(
        MapOf(Type.String(), { description: 'Absent for the shared thresholds' }),
      ),
      version: Version,
      ...causeFields,
      before: Nullable(Values, { description: 'Null when the cause is `created`' }),
      after: Nullable(Values, { description: 'Null when the cause is `deleted`' }),
      event_id: Nullable(EventId),
    }),
    Kind('PolicyActivated', 'policy.activated', activationFields),
    Kind('CalibratorActivated', 'calibrator.activated', activationFields),
    Kind('AttackDetected', 'attack.detected', {
      api_name: Type.String(),
      attacks: counted("One request's new entries in the report"),
      by_type: MapOf(Count),
      clients: Count,
      worst_clients: Type.Array(Type.Object({ client_id: Type.String(), attacks: Count })),
      first_observed_at: Time(),
      last_observed_at: Time(),
    }),
    Kind('DriftChanged', 'drift.changed', {
      user_id: Type.Optional(Type.String()),
      policy: Type.Optional(Type.String()),
      before: DriftStatus,
      after: DriftStatus,
      segment: Type.Optional(
        MapOf(Type.String(), { description: 'The worst, if it is worse than the whole' }),
      ),
      reason: Type.String(),
    }),
    Kind('HealthChanged', 'health.changed', { user_id: Type.String(), ...findingFields }),
    Kind('AlertRaised', 'alert.raised', noticeFields),
    Kind('ReviewRequested', 'review.requested', noticeFields),
  ]),
);
export type Change = Static<typeof Change>;

/** An alert or an audit pick. */
export type Notice = Extract<Change, { type: (typeof NOTICE_TYPES)[number] }>;

export function isNotice(change: Change): change is Notice {
  return (NOTICE_TYPES as readonly string[]).includes(change.type);
}

/** As it is stored. A notice has a ticket in place of its link, which is signed when it is read. */
export type Announcement<One = Change> = One extends Notice
  ? { readonly type: One['type']; readonly data: One['data'] & { readonly ticket: Ticket } }
  : One extends Change
    ? Pick<One, 'type' | 'data'>
    : never;
