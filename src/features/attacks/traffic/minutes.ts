import { DAY_MS } from '../../../domain/shared/time.ts';
import type { AccessLog } from '../../../ingest/logs/access-log.ts';
import { COLUMNS, ROW_SIZE } from '../../../ingest/logs/sums.ts';

/** A client's minute as it is kept for later files to add to. */

/** How far before a file's end its minutes are kept, and how many of its rows at most. */
export const REACH_MS = 2 * DAY_MS;
const MAX_KEPT_ROWS = 250_000;

/** Part of the stored format. `row` is as in a log's cells, and `attacks` has their ids by type. */
export type Kept = [
  client: string,
  row: number[],
  paths: number[],
  failedPaths: number[],
  attacks: Record<string, number>,
];

/** The rows of one minute in a log's cells, by their places. */
export interface Span {
  readonly time: number;
  readonly start: number;
  readonly end: number;
  readonly isKept: boolean;
}

export function spansOf(cells: Float64Array): Span[] {
  const latest = cells[cells.length - ROW_SIZE + COLUMNS.time] as number;
  const spans: Span[] = [];
  for (let start = 0, end = 0; start < cells.length; start = end) {
    const time = cells[start + COLUMNS.time] as number;
    while (cells[end + COLUMNS.time] === time) end += ROW_SIZE;
    const isKept = time >= latest - REACH_MS && cells.length - end < MAX_KEPT_ROWS * ROW_SIZE;
    spans.push({ time, start, end, isKept });
  }
  return spans;
}

const COUNTS = [COLUMNS.requests, COLUMNS.bytes, COLUMNS.denied, COLUMNS.failed, COLUMNS.deletes];

/** Goes through a log's rows, each of which must be either passed or taken, in order. */
export function createRowWalker({ cells, paths, failedPaths }: AccessLog) {
  let [path, failed] = [0, 0];

  function pass(at: number): void {
    path += cells[at + COLUMNS.paths] as number;
    failed += cells[at + COLUMNS.failedPaths] as number;
  }

  /** Adds what was kept of the client to its row, in place, and returns what to keep now. */
  function take(at: number, client: string, before: Kept | undefined): Kept {
    const [firstPath, firstFailed] = [path, failed];
    pass(at);
    const all = union(before?.[2], paths, firstPath, path);
    const failing = union(before?.[3], failedPaths, firstFailed, failed);
    for (const column of COUNTS) (cells[at + column] as number) += before?.[1][column] ?? 0;
    cells[at + COLUMNS.paths] = all.length;
    cells[at + COLUMNS.failedPaths] = failing.length;
    // Built by pushing, since JSON.stringify is slower on an array that has had holes.
    const row: number[] = [];
    for (let column = 0; column < ROW_SIZE; column++)
      row.push(column < COLUMNS.requests ? 0 : (cells[at + column] as number));
    return [client, row, all, failing, before?.[4] ?? {}];
  }

  return { pass, take };
}

function union(old: number[] | undefined, hashes: Int32Array, from: number, to: number): number[] {
  const all = old ? [...old] : [];
  for (let i = from; i < to; i++) all.push(hashes[i] as number);
  return old ? [...new Set(all)] : all;
}
