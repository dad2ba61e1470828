import { type Static, Type } from '@sinclair/typebox';
import { LEVELS } from '../../../domain/thresholds/thresholds.ts';
import { Closed, MapOf, Named, Nullable, SomeOf } from '../../../schema/types.ts';
import { MAX_BATCH } from '../../shared/batch.ts';
import { Reference } from '../../shared/catalog.ts';
import { EventId, IdText, occurrenceFields } from '../../shared/event-schemas.ts';
import { exportFields, pageFields } from '../../shared/paging.ts';
import { Query, RawScore, userField, Version, Warned } from '../../shared/schemas.ts';
import { segmentFields, selectionFields } from '../../shared/selection.ts';
import { RiskLevel, Score, ThresholdSource, Thresholds } from '../calibration/levels.ts';

export const EventParams = Type.Object({ event_id: IdText });

const calibratedFields = {
  raw_score: Type.Optional(RawScore),
  calibrator: Type.Optional(Reference),
};

export const EventInput = Named(
  'EventInput',
  Type.Object(
    {
      risk_score: Type.Optional(Score),
      ...calibratedFields,
      ...occurrenceFields,
    },
    {
      description: 'Takes `risk_score`, or else `raw_score` with a `calibrator`',
      examples: [{ event_id: 'evt-1', risk_score: 75, camera_id: 'front_door' }],
    },
  ),
);
export type EventInput = Static<typeof EventInput>;

const final = Type.Optional(
  Type.Boolean({
    description: 'Whether the object has ended. Only then may it be drawn for audit',
  }),
);
export const UpdateQuery = Query({ ...userField, final });
export const BatchQuery = Query({
  ...userField,
  update: Type.Optional(Type.Boolean({ description: 'Takes each item as a PUT of its event' })),
  final,
});
export type BatchQuery = Static<typeof BatchQuery>;

export const EventBatch = Named(
  'EventBatch',
  Closed({ events: Type.Array(EventInput, { maxItems: MAX_BATCH }) }),
);

export const OwnThresholds = Type.Object(
  {
    ...Thresholds.properties,
    segment: MapOf(Type.String()),
    source: ThresholdSource,
    version: Version,
  },
  {
    description:
      "The segment's own or adjusted thresholds, which gave the level. Absent if the shared ones did",
  },
);

const Rating = Type.Object({
  risk_score: Score,
  risk_level: RiskLevel,
  alert: Type.Boolean({ description: 'Whether the level is high or critical' }),
  ...calibratedFields,
  thresholds: Type.Optional(OwnThresholds),
  adjusted_by: Type.Optional(Type.String({ description: 'The rule that adjusted those' })),
});

export const MutedBy = Type.Optional(
  Type.String({ description: 'The rule that mutes this alert' }),
);

const Classified = Named(
  'Classification',
  Type.Object({
    ...Rating.properties,
    notify: Type.Optional(
      Type.Boolean({
        description: 'Only where there are rules: whether it is an alert, and not muted',
      }),
    ),
    muted_by: MutedBy,
  }),
);

/** What an event's answer and a feedback's both say about the event. */
export const EventSummary = Type.Object({
  event_id: EventId,
  ...Rating.properties,
  segment: MapOf(Type.String()),
  camera_id: Nullable(Type.String()),
});

const levelFields = { ...userField, ...selectionFields, level: Type.Optional(SomeOf(LEVELS)) };

export const ReviewQuery = Query({ ...levelFields, limit: pageFields.limit });
export type ReviewQuery = Static<typeof ReviewQuery>;

export const EventQuery = Query({
  ...levelFields,
  alert: Type.Optional(Type.Boolean({ description: 'Whether the level is high or critical' })),
  has_feedback: Type.Optional(Type.Boolean()),
  review: Type.Optional(Type.Boolean({ description: 'Whether the event was drawn for audit' })),
  notified: Type.Optional(Type.Boolean({ description: 'Whether the event has notified' })),
  ...exportFields,
});
export type EventQuery = Static<typeof EventQuery>;

export const ClassifyInput = Named(
  'ClassifyInput',
  Type.Object(
    {
      risk_score: Type.Optional(Score),
      risk_scores: Type.Optional(Type.Array(Score, { maxItems: MAX_BATCH })),
      ...calibratedFields,
      raw_scores: Type.Optional(Type.Array(RawScore, { maxItems: MAX_BATCH })),
      ...segmentFields,
      // Release 0.2 ignored it whatever it held, so it is checked only where a rule may need it.
      occurred_at: Type.Optional(
        Type.Unknown({
          description: "The time for the rules, written as an event's. Now, when absent",
        }),
      ),
    },
    {
      description: 'One score or a list, in one segment. Raw scores need a `calibrator`',
      examples: [{ risk_score: 75 }],
    },
  ),
);
export type ClassifyInput = Static<typeof ClassifyInput>;

export const ClassifyAnswer = Type.Union(
  [Warned(Classified), Warned(Type.Object({ results: Type.Array(Classified) }))],
  {
    description: 'The level of the score, or of each score',
  },
);
