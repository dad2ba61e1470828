import { sql } from 'drizzle-orm';
import {
  blob,
  check,
  index,
  integer,
  primaryKey,
  real,
  sqliteTable,
  text,
  uniqueIndex,
} from 'drizzle-orm/sqlite-core';
import type { Calibration } from '../../domain/calibration.ts';
import type { Memory } from '../../domain/evidence/memory.ts';
import type { FeedbackType } from '../../domain/feedback.ts';
import type { Profile } from '../../domain/scores/profile.ts';
import type { Segment } from '../../domain/segment.ts';
import type { Cuts, Level } from '../../domain/thresholds.ts';
import type { AttackRecord, Receipt } from '../records/attacks.ts';
import type { StoredColumn } from '../records/catalog.ts';
import type {
  Adjustment,
  HistorySubject,
  Logged,
  Metadata,
  OutcomeRecord,
  Subject,
  Tally,
} from '../records/log.ts';

// The fields are described in ../records/ and ../../domain/calibration.ts.

const subject = () => text().$type<Subject>().notNull();
const level = () => text().$type<Tally['level']>().notNull();
const counts = () => ({
  events: integer().notNull(),
  threats: integer().notNull(),
  benign: integer().notNull(),
  audited_threats: integer().notNull(),
  audited_benign: integer().notNull(),
});
const json = <T>() => text({ mode: 'json' }).$type<T>();

/** The last id given out, of each kind. */
export const sequences = sqliteTable('sequences', {
  name: text().primaryKey(),
  last: integer().notNull(),
});

export const calibrations = sqliteTable(
  'calibrations',
  {
    id: integer().primaryKey(),
    user_id: text().notNull().unique(),
    low_threshold: integer().notNull(),
    medium_threshold: integer().notNull(),
    high_threshold: integer().notNull(),
    decay_factor: real().notNull(),
    strategy: text().$type<Calibration['strategy']>().notNull(),
    max_drift: real().notNull(),
    miss_cost: real().notNull(),
    unreviewed: text().$type<Calibration['unreviewed']>().notNull(),
    audit_rate: real().notNull(),
    exact: json<Cuts>().notNull(),
    anchors: json<Cuts>().notNull(),
    false_positive_count: integer().notNull(),
    missed_threat_count: integer().notNull(),
    version: integer().notNull(),
    created_at: integer().notNull(),
    updated_at: integer().notNull(),
  },
  () => [
    check(
      'thresholds_in_order',
      sql`0 <= low_threshold and low_threshold < medium_threshold and medium_threshold < high_threshold and high_threshold <= 100`,
    ),
    check('decay_factor_in_range', sql`decay_factor between 0 and 1`),
  ],
);

export const memories = sqliteTable('memories', {
  calibration: integer()
    .primaryKey()
    .references(() => calibrations.id),
  memory: json<Memory>().notNull(),
});

export const history = sqliteTable(
  'history',
  {
    subject: text().$type<HistorySubject>().notNull(),
    version: integer().notNull(),
    cause: text().notNull(),
    actor: text().notNull(),
    before: json<unknown>(),
    after: json<unknown>().notNull(),
    event_id: json<string | number>(),
    created_at: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.subject, table.version] })],
);

export const events = sqliteTable(
  'events',
  {
    id: integer().primaryKey(),
    subject: subject(),
    key: text().notNull(),
    key_is_number: integer({ mode: 'boolean' }).notNull(),
    score: real(),
    level: level(),
    version: integer().notNull(),
    segment: json<Segment>().notNull(),
    metadata: json<Metadata>().notNull(),
    detail: json<Logged['event']['detail']>(),
    review: integer({ mode: 'boolean' }).notNull(),
    stamp: real(),
    occurred_at: integer().notNull(),
    created_at: integer().notNull(),
  },
  (table) => [
    uniqueIndex('events_by_key').on(table.subject, table.key),
    index('events_by_time').on(table.subject, table.occurred_at),
  ],
);

/** One row for each name of each distinct segment. */
export const segments = sqliteTable(
  'segments',
  {
    subject: subject(),
    name: text().notNull(),
    value: text().notNull(),
    segment: json<Segment>().notNull(),
    place: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.subject, table.name, table.value, table.segment] })],
);

export const feedback = sqliteTable(
  'feedback',
  {
    id: integer().notNull(),
    subject: subject(),
    event: integer()
      .primaryKey()
      .references(() => events.id),
    type: text().$type<FeedbackType | OutcomeRecord['type']>().notNull(),
    threat: integer({ mode: 'boolean' }).notNull(),
    stamp: real(),
    expected_level: text().$type<Level>(),
    suggested_score: real(),
    notes: text(),
    segment: json<Segment>().notNull(),
    metadata: json<Metadata>().notNull(),
    adjustment: json<Adjustment>(),
    reason: text(),
    actor: text().notNull(),
    created_at: integer().notNull(),
  },
  (table) => [uniqueIndex('feedback_by_id').on(table.subject, table.id)],
);

export const feedbackCounts = sqliteTable(
  'feedback_counts',
  {
    subject: subject(),
    type: text().$type<FeedbackType>().notNull(),
    camera_id: text().notNull(),
    count: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.subject, table.type, table.camera_id] })],
);

export const tallies = sqliteTable(
  'tallies',
  {
    subject: subject(),
    segment: json<Segment>().notNull(),
    day: integer().notNull(),
    point: integer().notNull(),
    level: level(),
    ...counts(),
  },
  (table) => [
    primaryKey({ columns: [table.subject, table.segment, table.day, table.point, table.level] }),
  ],
);

export const versionTallies = sqliteTable(
  'version_tallies',
  {
    subject: subject(),
    version: integer().notNull(),
    level: level(),
    day: integer().notNull(),
    ...counts(),
  },
  (table) => [primaryKey({ columns: [table.subject, table.version, table.level, table.day] })],
);

export const datasets = sqliteTable('datasets', {
  id: integer().primaryKey(),
  name: text().unique(),
  rows: integer().notNull(),
  positives: integer().notNull(),
  label: text(),
  columns: json<readonly StoredColumn[]>().notNull(),
  warnings: json<readonly string[]>().notNull(),
  created_at: integer().notNull(),
  profiles: json<readonly Profile[]>().notNull(),
});

/** A dataset's bytes, in pieces small enough that writing one holds nobody up. */
export const chunks = sqliteTable(
  'chunks',
  {
    dataset: integer()
      .notNull()
      .references(() => datasets.id),
    part: integer().notNull(),
    bytes: blob({ mode: 'buffer' }).$type<Uint8Array>().notNull(),
  },
  (table) => [primaryKey({ columns: [table.dataset, table.part] })],
);

export const catalog = sqliteTable(
  'catalog',
  {
    id: integer().primaryKey(),
    kind: text().notNull(),
    name: text().notNull(),
    latest: integer().notNull(),
    active: integer(),
    changes: integer().notNull(),
  },
  (table) => [uniqueIndex('catalog_by_name').on(table.kind, table.name)],
);

export const editions = sqliteTable(
  'editions',
  {
    kind: text().notNull(),
    name: text().notNull(),
    version: integer().notNull(),
    actor: text().notNull(),
    created_at: integer().notNull(),
    content: json<unknown>().notNull(),
    bulk: json<unknown>(),
  },
  (table) => [primaryKey({ columns: [table.kind, table.name, table.version] })],
);

export const documents = sqliteTable(
  'documents',
  { kind: text().notNull(), name: text().notNull(), content: json<unknown>().notNull() },
  (table) => [primaryKey({ columns: [table.kind, table.name] })],
);

export const attacks = sqliteTable(
  'attacks',
  {
    id: integer().primaryKey(),
    api: text().notNull(),
    type: text().notNull(),
    client_id: text().notNull(),
    attack_code: text().notNull(),
    values: json<AttackRecord['values']>().notNull(),
    thresholds: json<AttackRecord['thresholds']>().notNull(),
    false_positive: integer({ mode: 'boolean' }).notNull(),
    observed_at: integer().notNull(),
    created_at: integer().notNull(),
  },
  (table) => [
    index('attacks_by_time').on(table.api, table.observed_at),
    index('attacks_by_client').on(table.api, table.client_id, table.observed_at),
  ],
);

export const receipts = sqliteTable(
  'receipts',
  {
    api: text().notNull(),
    kind: text().$type<Receipt['kind']>().notNull(),
    slot: integer().notNull(),
    digest: text().notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.api, table.kind, table.slot] }),
    index('receipts_by_digest').on(table.api, table.digest),
  ],
);
