import type { FeedbackType } from '../domain/feedback.ts';
import type { Segment } from '../domain/segment.ts';
import type { Counts } from '../domain/tally.ts';
import type { Cuts, Level } from '../domain/thresholds.ts';

/** Whose history or event log a row belongs to. */
export type Subject = `user:${string}`;

export type Metadata = Readonly<Record<string, unknown>>;

export interface HistoryEntry {
  readonly subject: Subject;
  readonly version: number;
  readonly cause: string;
  readonly actor: string;
  /** JSON, in a form that the subject's feature chooses. */
  readonly before: unknown;
  readonly after: unknown;
  /** The event whose feedback caused the change. */
  readonly event_id: string | number | null;
  readonly created_at: number;
}

export interface EventRecord {
  readonly id: number;
  readonly subject: Subject;
  /** The caller's id as text, so that 7 and "7" are one event. */
  readonly key: string;
  /** Whether the id was first sent as a number. */
  readonly key_is_number: boolean;
  readonly score: number;
  readonly level: Level;
  /** The version of the thresholds that gave the level. */
  readonly version: number;
  readonly segment: Segment;
  readonly metadata: Metadata;
  /** Whether it was drawn for audit. */
  readonly review: boolean;
  /** When it entered the evidence strategy's memory, if it did. */
  readonly stamp: number | null;
  readonly occurred_at: number;
  readonly created_at: number;
}

/** The published thresholds on either side of a feedback. */
export type Adjustment = readonly [before: Cuts, after: Cuts];

export interface FeedbackRecord {
  readonly id: number;
  readonly subject: Subject;
  /** The `id` of its event. */
  readonly event: number;
  readonly type: FeedbackType;
  /** Whether it says that the event was a threat. */
  readonly threat: boolean;
  readonly stamp: number | null;
  readonly expected_level: Level | null;
  readonly suggested_score: number | null;
  readonly notes: string | null;
  /** The event's segment, with any names that the feedback added. */
  readonly segment: Segment;
  readonly metadata: Metadata;
  readonly adjustment: Adjustment;
  readonly reason: string;
  readonly actor: string;
  readonly created_at: number;
}

export interface LoggedEvent {
  readonly event: EventRecord;
  readonly feedback: FeedbackRecord | null;
}

export interface ReviewedEvent extends LoggedEvent {
  readonly feedback: FeedbackRecord;
}

export interface FeedbackCount {
  readonly subject: Subject;
  readonly type: FeedbackType;
  /** Empty for feedback with no camera. */
  readonly camera_id: string;
  readonly count: number;
}

export interface Tally extends Counts {
  readonly subject: Subject;
  readonly segment: Segment;
  readonly day: number;
  readonly point: number;
  /** The level that the events were given. */
  readonly level: Level;
}
