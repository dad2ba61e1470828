import type { PackedTable } from '../domain/scores/packing.ts';

/** The memory of a message's `table`, which is handed to the other thread instead of copied. */
export function buffersOf(message: object): ArrayBuffer[] {
  const { table } = message as { readonly table?: PackedTable };
  return table ? [table.labels.buffer, ...table.columns.map(({ bytes }) => bytes.buffer)] : [];
}
