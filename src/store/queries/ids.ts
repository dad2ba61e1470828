import { eq, sql } from 'drizzle-orm';
import { prepare } from '../prepare.ts';
import type { Writer } from '../write-queue.ts';
import { inserter } from './insert.ts';

/** With a `step` of 0 it gives the last id again. */
export type NextId = (sequence: string, step?: 0 | 1) => Promise<number>;

/** Hands out ids, none ever twice. A row needs its id while it is still staged. */
export function idSource({ stage, staged }: Writer): NextId {
  const { sequences } = staged.tables;
  const select = prepare(
    staged,
    staged.db
      .select()
      .from(sequences)
      .where(eq(sequences.name, sql.placeholder('name'))),
  );
  const rows = stage.rows(inserter(staged, sequences, { key: ['name'], merge: 'replace' }));

  return async (name, step = 1) => {
    const last = (rows.get(name) ?? (await select({ name }))[0])?.last ?? 0;
    rows.set(name, { name, last: last + step });
    return last + step;
  };
}
