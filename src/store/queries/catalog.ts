import { and, desc, eq, getTableColumns, sql } from 'drizzle-orm';
import type { Connection } from '../engine.ts';
import { placeholders, prepare } from '../prepare.ts';
import { shareReads } from '../shared-read.ts';
import type { CatalogEntry, CatalogReads, CatalogWrites, Edition } from '../store.ts';
import type { Writer } from '../write-queue.ts';
import type { NextId } from './ids.ts';
import { inserter } from './insert.ts';
import { following } from './page.ts';

type Kind = 'calibrator' | 'policy';

function entryFinder(connection: Connection, kind: Kind) {
  const { catalog } = connection.tables;
  const named = and(eq(catalog.kind, kind), eq(catalog.name, placeholders(catalog).name));
  const select = prepare(connection, connection.db.select().from(catalog).where(named));
  return async (name: string): Promise<CatalogEntry | undefined> => (await select({ name }))[0];
}

export function catalogReads<Content, Bulk>(
  connection: Connection,
  kind: Kind,
): CatalogReads<Content, Bulk> {
  const { db, tables } = connection;
  const { catalog, editions } = tables;
  const { bulk, ...light } = getTableColumns(editions);
  const given = placeholders(editions);
  const named = and(eq(editions.kind, kind), eq(editions.name, given.name));
  const numbered = and(named, eq(editions.version, given.version));
  const select = prepare(connection, db.select(light).from(editions).where(numbered));
  const selectBulk = prepare(connection, db.select({ bulk }).from(editions).where(numbered));
  const typed = (row: Edition<unknown>) => row as Edition<Content>;

  return {
    find: shareReads(entryFinder(connection, kind)),
    async list(page) {
      const shown = and(
        eq(editions.kind, catalog.kind),
        eq(editions.name, catalog.name),
        eq(editions.version, sql`coalesce(${catalog.active}, ${catalog.latest})`),
      );
      const query = db
        .select({ entry: catalog, edition: light })
        .from(catalog)
        .innerJoin(editions, shown)
        .where(and(eq(catalog.kind, kind), following(page, catalog.id)))
        .orderBy(desc(catalog.id));
      const rows = await prepare(connection, query.limit(page.limit))();
      return rows.map(({ entry, edition }) => ({ entry, edition: typed(edition) }));
    },
    edition: async (name, version) => (await select({ name, version })).map(typed)[0],
    async editions(name, page) {
      const query = db
        .select(light)
        .from(editions)
        .where(and(named, following(page, editions.version)))
        .orderBy(desc(editions.version));
      return (await prepare(connection, query.limit(page.limit))({ name })).map(typed);
    },
    bulk: async (name, version) => (await selectBulk({ name, version }))[0]?.bulk as Bulk,
  };
}

export function catalogWrites<Content, Bulk>(
  { stage, staged }: Writer,
  nextId: NextId,
  kind: Kind,
): CatalogWrites<Content, Bulk> {
  const { catalog, editions } = staged.tables;
  const findStored = entryFinder(staged, kind);
  const saveEntries = inserter(staged, catalog, { key: ['id'], merge: 'replace' });
  const entries = stage.rows<CatalogEntry>((rows) =>
    saveEntries(rows.map((entry) => ({ ...entry, kind }))),
  );
  const add = stage.list(inserter(staged, editions));

  return {
    find: (name) => entries.load(name, () => findStored(name)),
    nextId: () => nextId('catalog'),
    save: (entry) => entries.set(entry.name, entry),
    add: (edition, bulk) => add({ ...edition, kind, bulk }),
  };
}
