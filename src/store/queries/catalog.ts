import { and, desc, eq, getTableColumns, sql } from 'drizzle-orm';
import type { Engine } from '../engine.ts';
import { placeholders, prepare } from '../prepare.ts';
import { shareReads } from '../shared-read.ts';
import type { CatalogReads, CatalogWrites, Edition } from '../store.ts';
import type { Writer } from '../writer.ts';
import type { NextId } from './ids.ts';
import { inserter } from './insert.ts';
import { keyedRows } from './keyed.ts';
import { following } from './page.ts';

type Kind = 'calibrator' | 'policy';

export function catalogReads<Content, Bulk>(
  { reader: connection, quickReader }: Engine,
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
  const isEntry = and(eq(catalog.kind, kind), eq(catalog.name, given.name));
  const selectEntry = prepare(quickReader, db.select().from(catalog).where(isEntry));
  const typed = (row: Edition<unknown>) => row as Edition<Content>;

  return {
    find: shareReads(async (name) => (await selectEntry({ name }))[0]),
    async list(page) {
      const shown = and(
        eq(editions.kind, catalog.kind),
        eq(editions.name, catalog.name),
        eq(editions.version, sql`coalesce(nullif(${catalog.active}, 0), ${catalog.latest})`),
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
  writer: Writer,
  nextId: NextId,
  kind: Kind,
): CatalogWrites<Content, Bulk> {
  const { catalog, editions } = writer.staged.tables;
  const entries = keyedRows(writer, catalog, ['kind', 'name'], ['id']);
  const { add } = writer.stage.list(inserter(writer.deferred, editions));

  return {
    find: (name) => entries.find(kind, name),
    nextId: () => nextId('catalog'),
    save: (entry) => entries.set([kind, entry.name], { ...entry, kind }),
    add: (edition, bulk) => add({ ...edition, kind, bulk }),
  };
}
