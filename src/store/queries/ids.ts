import type { Writer } from '../writer.ts';
import { keyedRows } from './keyed.ts';

export interface NextId {
  /** With a `step` of 0 it gives the last id again. */
  (sequence: string, step?: 0 | 1): Promise<number>;
  /** Has the sequence loaded ahead. */
  expect(sequence: string): void;
}

/** Hands out ids, none ever twice. A row needs its id while it is still staged. */
export function idSource(writer: Writer): NextId {
  const rows = keyedRows(writer, writer.staged.tables.sequences, ['name']);

  async function nextId(name: string, step = 1): Promise<number> {
    const last = ((rows.peek(name) ?? (await rows.find(name)))?.last ?? 0) + step;
    rows.set([name], { name, last });
    return last;
  }
  return Object.assign(nextId, { expect: rows.peek });
}
