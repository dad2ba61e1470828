import { type Static, Type } from '@sinclair/typebox';
import { Closed, EXPECTED, MapOf, Nullable, Time } from '../../../schema/types.ts';
import { MAX_BATCH } from '../../shared/batch.ts';
import { Reference } from '../../shared/catalog.ts';
import { pageFields } from '../../shared/paging.ts';
import { Query, RawScore, RiskLevel, Score, userField } from '../../shared/schemas.ts';
import { segmentFields, selectionFields } from '../../shared/selection.ts';

const MAX_ID_LENGTH = 256;
/** In a URL, "." and ".." would be steps of the path. */
export const IdText = Type.String({
  minLength: 1,
  maxLength: MAX_ID_LENGTH,
  pattern: '^(?!\\.\\.?$)',
});

export const EventId = Type.Union(
  [Type.Integer({ minimum: Number.MIN_SAFE_INTEGER, maximum: Number.MAX_SAFE_INTEGER }), IdText],
  {
    description: '7 and "7" are one event',
    [EXPECTED]: `a string of 1 to ${MAX_ID_LENGTH} characters other than . and .., or a whole number below 2^53`,
  },
);

export const EventParams = Type.Object({ event_id: IdText });

export const Metadata = MapOf(Type.Unknown(), {
  description: 'Anything else, up to 4 KiB as JSON. Unknown fields are moved here',
});

const calibratedFields = {
  raw_score: Type.Optional(RawScore),
  calibrator: Type.Optional(Reference),
};

/** What an event and a decision both say of themselves. */
export const occurrenceFields = {
  event_id: Type.Optional(EventId),
  ...segmentFields,
  occurred_at: Type.Optional(Time({ description: 'Now, when absent' })),
  metadata: Type.Optional(Metadata),
};

export const EventInput = Type.Object(
  {
    risk_score: Type.Optional(Score),
    ...calibratedFields,
    ...occurrenceFields,
  },
  {
    description: 'Takes `risk_score`, or else `raw_score` with a `calibrator`',
    examples: [{ event_id: 'evt-1', risk_score: 75, camera_id: 'front_door' }],
  },
);
export type EventInput = Static<typeof EventInput>;

export const EventBatch = Closed({ events: Type.Array(EventInput, { maxItems: MAX_BATCH }) });

const Classified = Type.Object({
  risk_score: Score,
  risk_level: RiskLevel,
  alert: Type.Boolean({ description: 'Whether the level is high or critical' }),
  ...calibratedFields,
});

/** What an event's answer and a feedback's both say about the event. */
export const EventSummary = Type.Object({
  event_id: EventId,
  ...Classified.properties,
  segment: MapOf(Type.String()),
  camera_id: Nullable(Type.String()),
});

export const EventQuery = Query({
  ...userField,
  ...selectionFields,
  level: Type.Optional(RiskLevel),
  has_feedback: Type.Optional(Type.Boolean()),
  review: Type.Optional(Type.Boolean({ description: 'Whether the event was drawn for audit' })),
  ...pageFields,
});
export type EventQuery = Static<typeof EventQuery>;

export const ClassifyInput = Type.Object(
  {
    risk_score: Type.Optional(Score),
    risk_scores: Type.Optional(Type.Array(Score, { maxItems: MAX_BATCH })),
    ...calibratedFields,
    raw_scores: Type.Optional(Type.Array(RawScore, { maxItems: MAX_BATCH })),
    ...segmentFields,
  },
  {
    description: 'One score or a list. Raw scores need a `calibrator`, which may use the segment',
    examples: [{ risk_score: 75 }],
  },
);
export type ClassifyInput = Static<typeof ClassifyInput>;

export const ClassifyAnswer = Type.Union(
  [Classified, Type.Object({ results: Type.Array(Classified) })],
  {
    description: 'The level of the score, or of each score',
  },
);
