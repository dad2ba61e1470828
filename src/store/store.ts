import type { Policy } from '../domain/policies/policy.ts';
import type { Model } from '../domain/scores/calibrators/model.ts';
import type { Reach } from '../domain/shared/reach.ts';
import type { TimeRange } from '../domain/shared/time.ts';
import type { Calibration } from '../domain/thresholds/calibration.ts';
import type { Memory } from '../domain/thresholds/evidence/memory.ts';
import type { SegmentState, SegmentThresholds } from '../domain/thresholds/segments.ts';
import type {
  CooldownLookups,
  CooldownWrites,
  EventLookups,
  EventReads,
  EventWrites,
  FeedbackReads,
  FeedbackWrites,
  HistoryReads,
  HistoryWrites,
  Page,
  SegmentLookups,
  SegmentReads,
  SegmentWrites,
  TallyLookups,
  TallyReads,
  TallyWrites,
} from './log-access.ts';
import type { AttackRecord, Burst, LogMinute, Offender, Receipt } from './records/attacks.ts';
import type {
  CalibratorContent,
  CatalogEntry,
  DatasetRecord,
  Edition,
  ProfiledDataset,
} from './records/catalog.ts';
import type { ChangeReads, ChangeWrites } from './records/changes.ts';
import type { Documents } from './records/documents.ts';
import type { HistorySubject, UserSubject } from './records/event-log.ts';

export type * from './log-access.ts';
export type * from './records/attacks.ts';
export type * from './records/catalog.ts';
export type * from './records/changes.ts';
export type * from './records/documents.ts';
export type * from './records/event-log.ts';

/** Keeps rows and holds no rules. After an `unavailable` refusal, all or none of a write is stored. */
export interface Store {
  /** Sees what has been committed, by any process. */
  readonly read: Reads;
  /**
   * Runs `work` alone among the writers of its subjects, all or nothing, and resolves once its writes
   * are on disk. Those writers wait meanwhile, so `work` should await nothing but the transaction. It
   * may be run again after a rollback, so it must have no other effect. With no scope, all writers wait.
   */
  write<T>(work: (tx: Transaction) => Promise<T>, scope?: Scope): Promise<T>;
  /** How many units of work are waiting for their turn. */
  waiting(): number;
  /** Rejects while the database cannot be read, or is known not to take writes. */
  check(): Promise<void>;
  /** Finishes the writes that are waiting, then lets go of the database. */
  close(): Promise<void>;
}

/** What a unit of work says of itself beforehand. */
export interface Scope {
  /** What it changes, such as `user:shop`. It must write no row that belongs to anything else. */
  readonly subjects: readonly string[];
  /**
   * Each query is a round trip under the lock. So this is the function that the work will pass to
   * `load`: those of all the work that shares a commit are loaded together, in a few queries.
   */
  readonly needs?: (rows: Lookups) => unknown;
  /** The most rows that it adds to the event log, whose ids are then set aside for it. */
  readonly adds?: { readonly events?: number; readonly feedback?: number };
  /** Whether it may take so long that other subjects' work should not share its commit. */
  readonly isLong?: boolean;
}

export interface Reads {
  readonly calibrations: CalibrationReads;
  readonly segmentThresholds: SegmentThresholdReads;
  readonly memories: { find(calibration: number): Promise<Memory | undefined> };
  readonly history: HistoryReads;
  readonly events: EventReads;
  readonly feedback: FeedbackReads;
  readonly tallies: TallyReads;
  readonly segments: SegmentReads;
  readonly policies: CatalogReads<Policy, null>;
  readonly datasets: DatasetReads;
  readonly calibrators: CatalogReads<CalibratorContent, Model>;
  readonly documents: DocumentReads;
  readonly attacks: AttackReads;
  readonly changes: ChangeReads;
}

/** Rows by their keys, for a function that is passed to `load`. */
export interface Lookups {
  readonly calibrations: { get(userId: string): Calibration | undefined };
  readonly segmentThresholds: {
    get(calibration: number, name: string, value: string): SegmentState | undefined;
  };
  readonly memories: { get(calibration: number): Memory | undefined };
  readonly events: EventLookups;
  readonly cooldowns: CooldownLookups;
  readonly segments: SegmentLookups;
  readonly tallies: TallyLookups;
  readonly attacks: { get(id: number): AttackRecord | undefined };
}

/** Sees its own writes, and those of the earlier work that shares its commit. */
export interface Transaction {
  /**
   * Calls `read`, to which a row that is not in memory yet looks absent. Reads all such rows, with
   * one query to a table, and calls it again until it has met none. So it must have no effect, and
   * refuse nothing. Returns its last result.
   */
  load<T>(read: (rows: Lookups) => T): T | Promise<T>;
  /** A write that changes nothing, to see whether the database takes any. */
  touch(): Promise<void>;
  readonly calibrations: CalibrationWrites;
  readonly segmentThresholds: SegmentThresholdWrites;
  readonly history: HistoryReads & HistoryWrites;
  readonly events: EventWrites;
  readonly cooldowns: CooldownWrites;
  readonly segments: SegmentWrites;
  readonly feedback: FeedbackWrites;
  readonly tallies: Pick<TallyReads, 'sum' | 'latestDays'> & TallyWrites;
  readonly memories: MemoryWrites;
  readonly policies: CatalogWrites<Policy, null>;
  readonly datasets: DatasetWrites;
  readonly calibrators: CatalogWrites<CalibratorContent, Model>;
  readonly documents: DocumentWrites;
  readonly attacks: AttackWrites;
  readonly changes: ChangeWrites;
  readonly removals: RemovalWrites;
}

export interface CalibrationReads {
  find(userId: string): Promise<Calibration | undefined>;
  /** Sorted by `id`. */
  list(page: Page, reach?: Reach): Promise<Calibration[]>;
  oldest(limit: number): Promise<Calibration[]>;
}

export interface CalibrationWrites extends Pick<CalibrationReads, 'find'> {
  nextId(): Promise<number>;
  save(calibration: Calibration): void;
}

/** Removes a calibration in steps, each of which is short. */
export interface RemovalWrites {
  /** Removes the calibration itself, with its segments' thresholds. */
  begin(calibration: number): Promise<void>;
  /** Removes some of the rest, and returns whether all is gone. Its segments' histories share a start. */
  advance(subject: UserSubject, segmentsStart: HistorySubject): Promise<boolean>;
}

/** By the `id` of the calibration, and a segment's name and value. */
export interface SegmentThresholdReads {
  find(calibration: number, name: string, value: string): Promise<SegmentThresholds | undefined>;
  /** Those that do not inherit, of every name, in no order. */
  listOwn(calibration: number): Promise<SegmentThresholds[]>;
}

export interface SegmentThresholdWrites extends Pick<SegmentThresholdReads, 'listOwn'> {
  save(segment: SegmentState): void;
}

/** By the `id` of the calibration. */
export interface MemoryWrites {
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

export interface DocumentReads {
  find<Kind extends keyof Documents>(
    kind: Kind,
    name?: string,
  ): Promise<Documents[Kind] | undefined>;
  /** In no order. */
  names(kind: keyof Documents): Promise<string[]>;
}

export interface DocumentWrites extends Pick<DocumentReads, 'find'> {
  save<Kind extends keyof Documents>(kind: Kind, content: Documents[Kind], name?: string): void;
  remove(kind: keyof Documents, name: string): Promise<void>;
}

export interface AttackFilter extends TimeRange {
  readonly api: string;
  readonly type?: string;
  readonly client_id?: string;
}

export interface AttackReads {
  find(id: number): Promise<AttackRecord | undefined>;
  /** Sorted by `observed_at`, then `id`. */
  list(filter: AttackFilter, page: Page): Promise<AttackRecord[]>;
  /**
   * A burst is a client's attacks of one type that follow each other within `gap` ms. Gives each that
   * has an attack which the filter matches, sorted as `list` is by the latest such attack.
   */
  bursts(filter: AttackFilter, gap: number, page: Page): Promise<Burst[]>;
  /** Those with the most attacks first. */
  offenders(filter: AttackFilter, limit: number): Promise<Offender[]>;
  /** The digests of an API's receipts for logs that start with a text. */
  logReceipts(api: string, start: string): Promise<string[]>;
}

export interface AttackWrites extends Pick<AttackReads, 'find' | 'logReceipts' | 'bursts'> {
  nextId(): Promise<number>;
  lastId(): Promise<number>;
  nextApiNumber(): Promise<number>;
  add(attack: AttackRecord): void;
  replace(attack: AttackRecord): void;
  markAll(filter: AttackFilter, false_positive: boolean): Promise<void>;
  hasReceipt(api: string, digest: string): Promise<boolean>;
  /** Keeps a receipt among the latest `slots` of its kind. */
  addReceipt(receipt: Omit<Receipt, 'slot'>, slots: number): Promise<void>;
  findMinutes(
    keys: readonly (readonly [api: string, time: number, scope: string])[],
  ): Promise<readonly (LogMinute | undefined)[]>;
  saveMinute(minute: LogMinute): void;
  removeMinutes(api: string, before: number): Promise<void>;
}

/** A scope with more subjects locks everything. PostgreSQL's table of locks holds a few thousand, for all its sessions. */
export const MAX_LOCKS = 256;
