import { and, desc, eq } from 'drizzle-orm';
import type { Connection } from '../engine.ts';
import { prepare } from '../prepare.ts';
import type { AttackReads, AttackWrites } from '../store.ts';
import type { Writer } from '../writer.ts';
import type { NextId } from './ids.ts';
import { inserter } from './insert.ts';
import { keyedRows } from './keyed.ts';
import { followingIn } from './page.ts';

export function attackReads(connection: Connection): AttackReads {
  const { attacks } = connection.tables;
  return {
    list({ api, type, client_id, ...range }, page) {
      const matches = and(
        eq(attacks.api, api),
        followingIn(range, page, attacks.observed_at, attacks.id),
        type === undefined ? undefined : eq(attacks.type, type),
        client_id === undefined ? undefined : eq(attacks.client_id, client_id),
      );
      const query = connection.db.select().from(attacks).where(matches);
      const sorted = query.orderBy(desc(attacks.observed_at), desc(attacks.id));
      return prepare(connection, sorted.limit(page.limit))();
    },
  };
}

export function attackWrites(writer: Writer, nextId: NextId): AttackWrites {
  const { stage, deferred, direct } = writer;
  const { attacks, receipts } = direct.tables;
  const kept = keyedRows(writer, receipts, ['api', 'digest'], ['api', 'kind', 'slot']);

  return {
    nextId: () => nextId('attacks'),
    nextApiNumber: () => nextId('apis'),
    add: stage.list(inserter(deferred, attacks)).add,
    async markFalsePositive(id) {
      const query = direct.db.update(attacks).set({ false_positive: true });
      return (await prepare(direct, query.where(eq(attacks.id, id)).returning())())[0];
    },
    async receive({ api, kind, digest }, slots) {
      if (await kept.find(api, digest)) return false;
      kept.set([api, digest], {
        api,
        kind,
        digest,
        slot: (await nextId(`${kind} receipts ${api}`)) % slots,
      });
      return true;
    },
  };
}
