import type { Model } from '../domain/calibrators/model.ts';
import type { Recipe, Trained } from '../domain/calibrators/train.ts';
import type { FeedbackType } from '../domain/feedback.ts';
import type { Layout } from '../domain/scores/packing.ts';
import type { Profile } from '../domain/scores/profile.ts';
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

export interface Calibrated {
  readonly raw_score: number;
  /** As `name@version`. */
  readonly calibrator: string;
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
  /** How the score came about, where it was not simply given. */
  readonly detail: Calibrated | null;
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

/** A column, with its place among the dataset's bytes. The labels come first, one byte a row. */
export interface StoredColumn extends Layout {
  readonly offset: number;
  readonly size: number;
  /** Of the column together with the labels: equal digests mean the same rows. */
  readonly digest: string;
}

export interface DatasetRecord {
  readonly id: number;
  /** Null while its bytes are being written or removed. */
  readonly name: string | null;
  readonly rows: number;
  readonly positives: number;
  readonly label: string;
  readonly columns: readonly StoredColumn[];
  readonly warnings: readonly string[];
  readonly created_at: number;
}

export interface ProfiledDataset extends DatasetRecord {
  readonly profiles: readonly Profile[];
}

/** A name that has numbered versions, from 1. */
export interface CatalogEntry {
  readonly id: number;
  readonly name: string;
  readonly latest: number;
  /** The version in force, for kinds that are activated. */
  readonly active: number | null;
  /** How often `active` has changed. */
  readonly changes: number;
}

/** One version. It never changes. */
export interface Edition<Content> {
  readonly name: string;
  readonly version: number;
  readonly content: Content;
  readonly actor: string;
  readonly created_at: number;
}

export interface CalibratorContent extends Omit<Trained, 'model'> {
  readonly recipe: Recipe;
  readonly method: Model['pooled']['method'];
  readonly dataset: string;
  readonly digest: string;
  readonly model_version: string | null;
  readonly bands: number | null;
}
