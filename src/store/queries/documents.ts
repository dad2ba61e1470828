import { and, eq } from 'drizzle-orm';
import type { Connection } from '../engine.ts';
import { placeholders, prepare } from '../prepare.ts';
import type { DocumentReads, DocumentWrites } from '../store.ts';
import type { Writer } from '../write-queue.ts';
import { inserter } from './insert.ts';

function finder(connection: Connection) {
  const { documents } = connection.tables;
  const given = placeholders(documents);
  const named = and(eq(documents.kind, given.kind), eq(documents.name, given.name));
  const select = prepare(connection, connection.db.select().from(documents).where(named));
  return async (kind: string, name: string) => (await select({ kind, name }))[0];
}

export function documentReads(connection: Connection): DocumentReads {
  const { documents } = connection.tables;
  const find = finder(connection);
  return {
    find: async (kind, name = '') => (await find(kind, name))?.content as never,
    async names(kind) {
      const query = connection.db.select({ name: documents.name }).from(documents);
      const rows = await prepare(connection, query.where(eq(documents.kind, kind)))();
      return rows.map(({ name }) => name);
    },
  };
}

export function documentWrites({ stage, staged }: Writer): DocumentWrites {
  const find = finder(staged);
  const conflict = { key: ['kind', 'name'], merge: 'replace' } as const;
  const rows = stage.rows(inserter(staged, staged.tables.documents, conflict));
  return {
    find: async (kind, name = '') =>
      (await rows.load(`${kind} ${name}`, () => find(kind, name)))?.content as never,
    save: (kind, content, name = '') => rows.set(`${kind} ${name}`, { kind, name, content }),
  };
}
