import type { PackedTable } from '../domain/scores/datasets/packing.ts';

/** The memory of a message's `table` or `cells`, which is handed to the other thread instead of copied. */
export function buffersOf(message: object): ArrayBuffer[] {
  const { table, cells } = message as { table?: PackedTable; cells?: Float64Array<ArrayBuffer> };
  if (cells) return [cells.buffer];
  return table ? [table.labels.buffer, ...table.columns.map(({ bytes }) => bytes.buffer)] : [];
}
