import type { Table } from '../../../src/domain/scores/datasets/table.ts';
import { Refusal } from '../../../src/domain/shared/refusal.ts';
import type { ByteSource } from '../../../src/ingest/bytes.ts';
import type { TableOptions } from '../../../src/ingest/tables/limits.ts';
import { readTable } from '../../../src/ingest/tables/table.ts';

export type Body = string | Uint8Array;
export type Cells = (string | number | null)[];

export function sourceOf(body: Body, chunkSize = 2 ** 16): ByteSource {
  const bytes = typeof body === 'string' ? Buffer.from(body) : body;
  return async function* () {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  };
}

export function read(body: Body, options: TableOptions = {}): Promise<Table> {
  return readTable(sourceOf(body), options);
}

/** Each column's cells by its name, with null for a missing one. */
export function cellsOf({ columns }: Table): Record<string, Cells> {
  return Object.fromEntries(
    columns.map((column) => [
      column.name,
      column.type === 'number'
        ? [...column.values].map((value) => (Number.isNaN(value) ? null : value))
        : [...column.codes].map((code) => column.words[code - 1] ?? null),
    ]),
  );
}

/** The refusal as "kind: message". */
export async function refusalOf(body: Body, options: TableOptions = {}): Promise<string> {
  try {
    await read(body, options);
  } catch (error) {
    if (error instanceof Refusal) return `${error.kind}: ${error.message}`;
    throw error;
  }
  return 'accepted';
}
