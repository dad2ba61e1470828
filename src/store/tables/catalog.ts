import type { Profile } from '../../domain/scores/datasets/profile.ts';
import type { Dialect } from '../dialects/sqlite.ts';
import type { StoredColumn } from '../records/catalog.ts';

/** The fields are described in ../records/catalog.ts. */
export function catalogTables(dialect: Dialect) {
  const { table, integer, text, json, bytes, primaryKey, uniqueIndex } = dialect;

  const datasets = table('datasets', {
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
  const chunks = table(
    'chunks',
    {
      dataset: integer()
        .notNull()
        .references(() => datasets.id),
      part: integer().notNull(),
      bytes: bytes().notNull(),
    },
    (row) => [primaryKey({ columns: [row.dataset, row.part] })],
  );

  const catalog = table(
    'catalog',
    {
      id: integer().primaryKey(),
      kind: text().notNull(),
      name: text().notNull(),
      latest: integer().notNull(),
      active: integer(),
      changes: integer().notNull(),
    },
    (row) => [uniqueIndex('catalog_by_name').on(row.kind, row.name)],
  );

  const editions = table(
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
    (row) => [primaryKey({ columns: [row.kind, row.name, row.version] })],
  );

  return { datasets, chunks, catalog, editions };
}
