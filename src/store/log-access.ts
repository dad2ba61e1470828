import type { LastIds, Placed } from '../domain/shared/event-log.ts';
import type { Segment } from '../domain/shared/segment.ts';
import type { Counts } from '../domain/shared/tally.ts';
import type { TimeRange } from '../domain/shared/time.ts';
import type { Cooldown } from '../domain/thresholds/alerting/cooldown.ts';
import type { FeedbackType } from '../domain/thresholds/feedback.ts';
import type { PointTally } from '../domain/thresholds/outcomes.ts';
import type {
  FeedbackCount,
  HistoryEntry,
  HistorySubject,
  Logged,
  ReviewedEvent,
  Subject,
  Tally,
  UserSubject,
  VersionTally,
} from './records/event-log.ts';

/** The Store's part for the history and the event log, with its feedback, segments and tallies. */

/** Lists run newest first. */
export interface Page {
  readonly limit: number;
  /** The sort key of the last row already seen. */
  readonly after: readonly number[] | undefined;
}

export interface HistoryReads {
  find(subject: HistorySubject, version: number): Promise<HistoryEntry | undefined>;
  /** Sorted by `version`. */
  list(
    subject: HistorySubject,
    page: Page,
    filter?: Partial<TimeRange> & { readonly cause?: string },
  ): Promise<HistoryEntry[]>;
}

export interface HistoryWrites {
  add(entry: HistoryEntry): void;
}

/** Rows in a time range whose segment holds every given name and value. */
export interface Selection<Of extends Subject = Subject> extends TimeRange {
  readonly subject: Of;
  readonly segment: Segment;
}

export interface EventFilter<Of extends Subject> extends Selection<Of> {
  readonly levels?: readonly Tally['level'][];
  readonly has_feedback?: boolean;
  readonly review?: boolean;
  readonly notified?: boolean;
  /** Whether it is muted or a repeat. */
  readonly silenced?: boolean;
  /** Those that a decision must have been sent with. */
  readonly model_versions?: Segment;
}

export interface EventReads {
  /** By the `id` of its row. */
  findById(id: number): Promise<Logged | undefined>;
  find<Of extends Subject>(subject: Of, key: string): Promise<Logged<Of> | undefined>;
  /** Those that exist, in no order. */
  findAll<Of extends Subject>(subject: Of, keys: readonly string[]): Promise<Logged<Of>[]>;
  /** Sorted by `occurred_at`, then `id`. */
  list<Of extends Subject>(filter: EventFilter<Of>, page: Page): Promise<Logged<Of>[]>;
  /** Walks through the subjects that have events, starting from ''. */
  subjectAfter(subject: string): Promise<Subject | undefined>;
}

export interface EventLookups {
  get<Of extends Subject>(subject: Of, key: string): Logged<Of> | undefined;
  /** The ids that were last given out. A new event or feedback must have the next higher one. */
  lastIds(): LastIds;
}

export interface EventWrites {
  add(event: Logged['event']): void;
  addFeedback(reviewed: Logged & { readonly feedback: object }): void;
  /** Replaces a stored event, and its stored feedback if it has any. */
  replace(entry: Logged): void;
  /** Removes those of the events that have no feedback and keep no move, and returns how many. */
  removeUnreviewed(ids: readonly number[]): Promise<number>;
  /** Stores the event's `kept_move` too. */
  removeFeedback(event: Logged['event']): Promise<void>;
}

/** By the part of an event's segment that a cooldown is kept for. */
export interface CooldownLookups {
  get(subject: UserSubject, segment: Segment): Cooldown | undefined;
}

export interface CooldownWrites {
  save(subject: UserSubject, segment: Segment, cooldown: Cooldown): void;
}

export interface SegmentReads {
  /** The values that a name has had, in no order. */
  values(subject: Subject, name: string, limit: number): Promise<string[]>;
}

export interface SegmentLookups {
  /** A segment's place among the subject's, from 1: the one that it has, or would get now. */
  placeOf(subject: Subject, segment: Segment): Placed;
}

export interface SegmentWrites {
  /** Gives a new segment its place, and makes it findable by its values. */
  add(subject: Subject, placed: Placed): void;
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

export type TallyKeys = Pick<Tally, 'day' | 'point'> & { readonly value: string };
export type TallyKey = keyof TallyKeys;
/** A tally's `level` is of the kind that its subject's events have. */
export type TallySum<Of extends Subject> = Counts & {
  readonly level: Logged<Of>['event']['level'];
};

/** Narrows a selection to some values of a name that it does not hold. */
export interface Among {
  readonly name: string;
  readonly values: readonly string[];
}

export interface TallyReads {
  /**
   * Sums the days that the selection touches, by level and by the keys given. With `among`, the key
   * `value` may be used, and one sum may be spread over several rows.
   */
  sum<Of extends Subject, Key extends TallyKey = never>(
    selection: Selection<Of> & { readonly among?: Among },
    ...by: Key[]
  ): Promise<(TallySum<Of> & Pick<TallyKeys, Key>)[]>;
  /** The latest days on which the selection has events, newest first. */
  latestDays(selection: Selection, limit: number): Promise<number[]>;
  /** Sums by level and version, newest first, and without regard to the segment. */
  sumVersions<Of extends Subject>(
    selection: Selection<Of>,
    limit: number,
  ): Promise<(TallySum<Of> & Pick<VersionTally, 'version'>)[]>;
}

export interface TallyLookups {
  /**
   * The tallies of a segment with one name, from a day on. A sum may be spread over several rows.
   * They come as a function, since adding those that are not written yet takes time.
   */
  points(subject: UserSubject, segment: Segment, firstDay: number): () => PointTally[];
}

export interface TallyWrites {
  /** Adds to a tally. The amounts may be negative. */
  add(place: Tally, amounts: Counts): void;
  addToVersion(place: VersionTally, amounts: Counts): void;
}
