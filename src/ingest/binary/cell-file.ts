import { appendFileSync, fstatSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { MAX_UPLOAD_BYTES } from '../limits.ts';
import { uploadTooLarge } from '../refusals.ts';
import { bytesAt, refuseDiskFault } from '../spool.ts';
import type { Cell } from '../tables/rows.ts';

/**
 * Decoded cells on their way between processes. They are written a column at a time and read a few
 * rows at a time, so neither side holds them all. An index follows them, and then its own offset.
 */

/** What a decoder tells beside the cells. */
export interface Description {
  readonly names?: readonly string[];
  readonly warnings: readonly string[];
  /** What to add if the table is refused. */
  readonly hint?: string;
}

/** Takes the next column of the rows that start at `firstRow`. */
export type AddColumn = <T>(
  firstRow: number,
  values: ArrayLike<T>,
  toCell: (value: T) => Cell,
) => void;

type Span = readonly [start: number, length: number];

const BLOCK_ROWS = 4096;
const OFFSET_BYTES = 4;

export async function writeCells(
  fd: number,
  decode: (add: AddColumn) => Promise<Description>,
): Promise<void> {
  const blocks = new Map<number, Span[]>();
  let size = 0;

  function append(bytes: Buffer): Span {
    size += bytes.length;
    if (size > MAX_UPLOAD_BYTES) throw uploadTooLarge(MAX_UPLOAD_BYTES);
    try {
      appendFileSync(fd, bytes);
    } catch (error) {
      refuseDiskFault(error as NodeJS.ErrnoException);
    }
    return [size - bytes.length, bytes.length];
  }

  const description = await decode(
    <T>(firstRow: number, values: ArrayLike<T>, toCell: (value: T) => Cell) => {
      for (let from = 0; from < values.length; from += BLOCK_ROWS) {
        const cells: Cell[] = [];
        const end = Math.min(from + BLOCK_ROWS, values.length);
        for (let row = from; row < end; row++) cells.push(toCell(values[row] as T));
        const spans = blocks.get(firstRow + from) ?? [];
        spans.push(append(serialize(cells)));
        blocks.set(firstRow + from, spans);
      }
    },
  );
  const offset = Buffer.alloc(OFFSET_BYTES);
  offset.writeUInt32LE(append(serialize({ ...description, blocks: [...blocks.values()] }))[0]);
  append(offset);
}

export function readCells(fd: number): Description & { readonly rows: () => Iterable<Cell[]> } {
  const end = fstatSync(fd).size - OFFSET_BYTES;
  const start = bytesAt(fd, end, OFFSET_BYTES).readUInt32LE();
  const { blocks, ...description }: Description & { blocks: Span[][] } = deserialize(
    bytesAt(fd, start, end - start),
  );
  function* rows(): Generator<Cell[]> {
    for (const spans of blocks) {
      const columns = spans.map((span): Cell[] => deserialize(bytesAt(fd, ...span)));
      for (let row = 0; row < (columns[0]?.length ?? 0); row++)
        yield columns.map((cells) => cells[row]);
    }
  }
  return { ...description, rows };
}
