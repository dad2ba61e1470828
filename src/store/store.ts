import type { Calibration } from '../domain/calibration.ts';
import type { Model } from '../domain/calibrators/model.ts';
import type { Memory } from '../domain/evidence/memory.ts';
import type { FeedbackType } from '../domain/feedback.ts';
import type { Segment } from '../domain/segment.ts';
import type { Counts } from '../domain/tally.ts';
import type { Level } from '../domain/thresholds.ts';
import type { TimeRange } from '../domain/time.ts';
import type {
  CalibratorContent,
  CatalogEntry,
  DatasetRecord,
  Edition,
  EventRecord,
  FeedbackCount,
  HistoryEntry,
  LoggedEvent,
  ProfiledDataset,
  ReviewedEvent,
  Subject,
  Tally,
} from './records.ts';

export type * from './records.ts';

/** Keeps rows and holds no rules. An `unavailable` refusal means that nothing was written. */
export interface Store {
  /** Sees what has been committed, by any process. */
  readonly read: Reads;
  /**
   * Runs `work` alone among writers, all or nothing, and resolves once its writes are on disk.
   * Other writers wait meanwhile, so `work` should await nothing but the transaction. It may be run
   * again after a rollback, so it must have no other effect.
   */
  write<T>(work: (tx: Transaction) => Promise<T>): Promise<T>;
  /** Rejects while the database cannot be read, or is known not to take writes. */
  check(): Promise<void>;
  /** Finishes the writes that are waiting, then lets go of the database. */
  close(): Promise<void>;
}

export interface Reads {
  readonly calibrations: CalibrationReads;
  readonly history: HistoryReads;
  readonly events: EventReads;
  readonly feedback: FeedbackReads;
  readonly tallies: TallyReads;
  readonly datasets: DatasetReads;
  readonly calibrators: CatalogReads<CalibratorContent, Model>;
}

export interface Transaction {
  readonly calibrations: CalibrationReads & CalibrationWrites;
  readonly history: HistoryReads & HistoryWrites;
  readonly events: Pick<EventReads, 'find'> & EventWrites;
  readonly segments: SegmentWrites;
  readonly feedback: FeedbackWrites;
  readonly tallies: TallyReads & TallyWrites;
  readonly memories: MemoryWrites;
  readonly datasets: DatasetWrites;
  readonly calibrators: CatalogWrites<CalibratorContent, Model>;
}

/** Lists run newest first. */
export interface Page {
  readonly limit: number;
  /** The sort key of the last row already seen. */
  readonly after: readonly number[] | undefined;
}

export interface CalibrationReads {
  find(userId: string): Promise<Calibration | undefined>;
}

export interface CalibrationWrites {
  nextId(): Promise<number>;
  save(calibration: Calibration): void;
}

export interface HistoryReads {
  find(subject: Subject, version: number): Promise<HistoryEntry | undefined>;
  /** Sorted by `version`. */
  list(subject: Subject, page: Page): Promise<HistoryEntry[]>;
}

export interface HistoryWrites {
  add(entry: HistoryEntry): void;
}

/** Rows in a time range whose segment holds every given name and value. */
export interface Selection extends TimeRange {
  readonly subject: Subject;
  readonly segment: Segment;
}

export interface EventFilter extends Selection {
  readonly level?: Level;
  readonly has_feedback?: boolean;
  readonly review?: boolean;
}

export interface EventReads {
  find(subject: Subject, key: string): Promise<LoggedEvent | undefined>;
  /** Sorted by `occurred_at`, then `id`. */
  list(filter: EventFilter, page: Page): Promise<LoggedEvent[]>;
  /** Walks through the subjects that have events, starting from ''. */
  subjectAfter(subject: string): Promise<Subject | undefined>;
}

export interface EventWrites {
  nextId(): Promise<number>;
  add(event: EventRecord): void;
  nextFeedbackId(): Promise<number>;
  addFeedback(reviewed: ReviewedEvent): void;
  /** Removes those of the events that have no feedback, and returns how many. */
  removeUnreviewed(ids: readonly number[]): Promise<number>;
  removeFeedback(event: EventRecord): Promise<void>;
}

export interface SegmentWrites {
  /** Makes a segment findable by its values. Returns its place among the subject's, from 1. */
  register(subject: Subject, segment: Segment): Promise<number>;
}

export interface FeedbackFilter extends Selection {
  readonly type: FeedbackType | undefined;
}

export interface FeedbackReads {
  /** Sorted by the feedback's `id`. The time range is on its `created_at`. */
  list(filter: FeedbackFilter, page: Page): Promise<ReviewedEvent[]>;
  counts(subject: Subject): Promise<FeedbackCount[]>;
}

export interface FeedbackWrites {
  /** Adds to a count. The amount may be negative. */
  count(amount: FeedbackCount): void;
}

export type TallyKey = 'day' | 'point' | 'level';
export type TallySum<Key extends TallyKey> = Pick<Tally, Key> & Counts;

export interface TallyReads {
  /** Sums the days that the selection touches, into one row for each value of `by`. */
  sum<Key extends TallyKey>(selection: Selection, by: readonly Key[]): Promise<TallySum<Key>[]>;
}

export interface TallyWrites {
  /** Adds to a tally. The amounts may be negative. */
  add(amounts: Tally): void;
}

/** By the `id` of the calibration. */
export interface MemoryWrites {
  find(calibration: number): Promise<Memory | undefined>;
  save(calibration: number, memory: Memory): void;
}

export interface DatasetReads {
  find(name: string): Promise<DatasetRecord | undefined>;
  findProfiled(name: string): Promise<ProfiledDataset | undefined>;
  /** Sorted by `id`. */
  list(page: Page): Promise<DatasetRecord[]>;
  chunk(dataset: number, part: number): Promise<Uint8Array | undefined>;
  /** The ids of those that have no name, and were created before a time. */
  nameless(before: number): Promise<number[]>;
}

export interface DatasetWrites extends Pick<DatasetReads, 'find'> {
  nextId(): Promise<number>;
  add(dataset: ProfiledDataset): Promise<void>;
  addChunk(dataset: number, part: number, bytes: Uint8Array): Promise<void>;
  /** Returns whether the dataset is still there. */
  rename(dataset: number, name: string | null): Promise<boolean>;
  /** Removes a few chunks or, when none is left, the dataset. Returns whether it is gone. */
  shrink(dataset: number): Promise<boolean>;
}

/** Named things with versions. A version's `Bulk` is too large to come with it in a list. */
export interface CatalogReads<Content, Bulk> {
  find(name: string): Promise<CatalogEntry | undefined>;
  /** Each with its active version, or else its latest. Sorted by the entry's `id`. */
  list(page: Page): Promise<{ entry: CatalogEntry; edition: Edition<Content> }[]>;
  edition(name: string, version: number): Promise<Edition<Content> | undefined>;
  /** Sorted by `version`. */
  editions(name: string, page: Page): Promise<Edition<Content>[]>;
  bulk(name: string, version: number): Promise<Bulk | undefined>;
}

export interface CatalogWrites<Content, Bulk> extends Pick<CatalogReads<Content, Bulk>, 'find'> {
  nextId(): Promise<number>;
  save(entry: CatalogEntry): void;
  add(edition: Edition<Content>, bulk: Bulk): void;
}
