import { and, between, count, desc, eq, lt, max, min, type SQL, sql } from 'drizzle-orm';
import type { Connection } from '../engine.ts';
import { prepare } from '../prepare.ts';
import type { AttackFilter, AttackReads, AttackWrites, Lookups, Offender, Page } from '../store.ts';
import type { Tables } from '../tables/all.ts';
import type { Writer } from '../writer.ts';
import type { NextId } from './ids.ts';
import { inserter } from './insert.ts';
import { keyedRows } from './keyed.ts';
import { lookup } from './lookup.ts';
import { followingIn } from './page.ts';

function matching(
  { attacks }: Tables,
  { api, type, client_id, ...range }: AttackFilter,
  page: Page = { limit: 0, after: undefined },
): SQL | undefined {
  return and(
    eq(attacks.api, api),
    followingIn(range, page, attacks.observed_at, attacks.id),
    // With a client, its index is the better one. The expression keeps SQLite off the type's.
    type === undefined
      ? undefined
      : sql`${attacks.type}${sql.raw(client_id ? " || ''" : '')} = ${type}`,
    client_id === undefined ? undefined : eq(attacks.client_id, client_id),
  );
}

/** The attacks, called `alias`, that the client of the outer query's row has of the same type. */
const alike = (alias: string): SQL =>
  sql.raw(`from attacks as ${alias} where ${alias}.api = attacks.api
    and ${alias}.client_id = attacks.client_id and ${alias}.type || '' = attacks.type`);

/** Whether none of those has such a time. PostgreSQL would make a join of `not exists`, 40 times as slow. */
const noneNear = (time: SQL): SQL =>
  sql`(select 1 ${alike('near')} and near.observed_at ${time} limit 1) is null`;

export function attackReads(connection: Connection): AttackReads {
  const { db, tables } = connection;
  const { attacks, receipts } = tables;
  const newestFirst = [desc(attacks.observed_at), desc(attacks.id)];

  return {
    async find(id) {
      const [found] = await prepare(
        connection,
        db.select().from(attacks).where(eq(attacks.id, id)),
      )();
      return found;
    },
    list(filter, page) {
      const query = db
        .select()
        .from(attacks)
        .where(matching(tables, filter, page));
      return prepare(connection, query.orderBy(...newestFirst).limit(page.limit))();
    },
    bursts(filter, gap, page) {
      const from = sql<number>`(select edge.observed_at ${alike('edge')}
        and edge.observed_at <= attacks.observed_at
        and ${noneNear(sql`between edge.observed_at - ${gap} and edge.observed_at - 1`)}
        order by edge.observed_at desc limit 1)`;
      const to = sql<number>`(select edge.observed_at ${alike('edge')}
        and edge.observed_at >= attacks.observed_at
        and ${noneNear(sql`between edge.observed_at + 1 and edge.observed_at + ${gap}`)}
        order by edge.observed_at limit 1)`;
      const isLatest = noneNear(sql`between attacks.observed_at and attacks.observed_at + ${gap}
        and (near.observed_at, near.id) > (attacks.observed_at, attacks.id)
        and near.observed_at <= ${filter.to}`);
      const query = db
        .select({ attack: attacks, from, to })
        .from(attacks)
        .where(and(matching(tables, filter, page), isLatest));
      return prepare(connection, query.orderBy(...newestFirst).limit(page.limit))();
    },
    offenders(filter, limit) {
      const { client_id, observed_at, false_positive } = attacks;
      const query = db
        .select({ client_id, attacks: count(), first: min(observed_at), last: max(observed_at) })
        .from(attacks)
        .where(and(matching(tables, filter), eq(false_positive, false)))
        .groupBy(client_id)
        .orderBy(desc(count()), client_id);
      return prepare(connection, query.limit(limit))() as Promise<Offender[]>;
    },
    async logReceipts(api, start) {
      const { digest, kind } = receipts;
      // Digests are ASCII, all of which sorts before this.
      const starts = between(digest, start, `${start}\x7f`);
      const query = db.select({ digest }).from(receipts);
      const rows = await prepare(
        connection,
        query.where(and(eq(receipts.api, api), starts, eq(kind, 'log'))),
      )();
      return rows.map((row) => row.digest);
    },
  };
}

export function attackWrites(writer: Writer, nextId: NextId): AttackWrites & Lookups['attacks'] {
  const { stage, deferred, flushed, direct } = writer;
  const { attacks, receipts, logMinutes } = direct.tables;
  const added = stage.list(inserter(deferred, attacks));
  // After the list, since one that is replaced may not have been written yet.
  const rows = keyedRows(writer, attacks, ['id']);
  const kept = keyedRows(writer, receipts, ['api', 'digest'], ['api', 'kind', 'slot']);
  const minutes = keyedRows(writer, logMinutes, ['api', 'time', 'scope']);
  const { logReceipts, bursts } = attackReads(flushed);
  const { api: apiOfMinute, time, scope } = logMinutes;

  return {
    logReceipts,
    bursts,
    nextId: () => nextId('attacks'),
    lastId: async () => stage.load(() => nextId.last('attacks')),
    get: rows.get,
    nextApiNumber: () => nextId('apis'),
    find: async (id) => (await rows.find(id)) ?? added.unwritten().find((one) => one.id === id),
    add: added.add,
    replace: (attack) => rows.set([attack.id], attack),
    async markAll(filter, false_positive) {
      const update = direct.db.update(attacks).set({ false_positive });
      await prepare(direct, update.where(matching(direct.tables, filter)))();
    },
    hasReceipt: async (api, digest) => (await kept.find(api, digest)) !== undefined,
    async addReceipt({ api, kind, digest }, slots) {
      const slot = (await nextId(`${kind} receipts ${api}`)) % slots;
      kept.set([api, digest], { api, kind, digest, slot });
    },
    findMinutes: lookup(flushed, { table: logMinutes, key: [apiOfMinute, time, scope] }),
    saveMinute: (minute) => minutes.set([minute.api, minute.time, minute.scope], minute),
    async removeMinutes(api, before) {
      const old = and(eq(apiOfMinute, api), lt(time, before));
      await prepare(direct, direct.db.delete(logMinutes).where(old))();
    },
  };
}
