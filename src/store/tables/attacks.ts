import type { Dialect } from '../dialects/sqlite.ts';
import type { AttackRecord, Receipt } from '../records/attacks.ts';

/** The fields are described in ../records/attacks.ts. */
export function attackTables(dialect: Dialect) {
  const { table, integer, text, flag, json, primaryKey, index } = dialect;

  const documents = table(
    'documents',
    { kind: text().notNull(), name: text().notNull(), content: json<unknown>().notNull() },
    (row) => [primaryKey({ columns: [row.kind, row.name] })],
  );

  const attacks = table(
    'attacks',
    {
      id: integer().primaryKey(),
      api: text().notNull(),
      type: text().notNull(),
      client_id: text().notNull(),
      attack_code: text().notNull(),
      values: json<AttackRecord['values']>().notNull(),
      thresholds: json<AttackRecord['thresholds']>().notNull(),
      false_positive: flag().notNull(),
      observed_at: integer().notNull(),
      created_at: integer().notNull(),
    },
    (row) => [
      index('attacks_by_time').on(row.api, row.observed_at, row.id),
      index('attacks_by_type').on(row.api, row.type, row.observed_at, row.id),
      index('attacks_by_client').on(row.api, row.client_id, row.observed_at, row.id),
    ],
  );

  const receipts = table(
    'receipts',
    {
      api: text().notNull(),
      kind: text().$type<Receipt['kind']>().notNull(),
      slot: integer().notNull(),
      digest: text().notNull(),
    },
    (row) => [
      primaryKey({ columns: [row.api, row.kind, row.slot] }),
      index('receipts_by_digest').on(row.api, row.digest),
    ],
  );

  const logMinutes = table(
    'log_minutes',
    {
      api: text().notNull(),
      time: integer().notNull(),
      scope: text().notNull(),
      sums: text().notNull(),
    },
    (row) => [primaryKey({ columns: [row.api, row.time, row.scope] })],
  );

  return { documents, attacks, receipts, logMinutes };
}
