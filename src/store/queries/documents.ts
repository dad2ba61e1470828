import { and, eq } from 'drizzle-orm';
import type { Connection } from '../engine.ts';
import { placeholders, prepare } from '../prepare.ts';
import type { DocumentReads, DocumentWrites } from '../store.ts';
import type { Writer } from '../writer.ts';
import { keyedRows } from './keyed.ts';

export function documentReads(connection: Connection): DocumentReads {
  const { documents } = connection.tables;
  const given = placeholders(documents);
  const named = and(eq(documents.kind, given.kind), eq(documents.name, given.name));
  const select = prepare(connection, connection.db.select().from(documents).where(named));
  return {
    find: async (kind, name = '') => (await select({ kind, name }))[0]?.content as never,
    async names(kind) {
      const query = connection.db.select({ name: documents.name }).from(documents);
      const rows = await prepare(connection, query.where(eq(documents.kind, kind)))();
      return rows.map(({ name }) => name);
    },
  };
}

export function documentWrites(writer: Writer): DocumentWrites {
  const rows = keyedRows(writer, writer.staged.tables.documents, ['kind', 'name']);
  return {
    find: async (kind, name = '') => (await rows.find(kind, name))?.content as never,
    save: (kind, content, name = '') => rows.set([kind, name], { kind, name, content }),
    async remove(kind, name) {
      const { direct } = writer;
      const { documents } = direct.tables;
      const named = and(eq(documents.kind, kind), eq(documents.name, name));
      await prepare(direct, direct.db.delete(documents).where(named))();
    },
  };
}
