import { tooLarge } from '../refusals.ts';
import { MAX_LOG_MINUTES } from './limits.ts';
import type { LogLine } from './line.ts';
import { COLUMNS, ROW_SIZE, type Sums } from './sums.ts';

/** Where each field stands in what is kept of a line. Its bytes take two places. */
const [MINUTE, CLIENT, PATH, STATUS, BYTES, GIGABYTES, LINE_SIZE] = [0, 1, 2, 3, 4, 5, 6];
const DELETE_FLAG = 1024;

/** nginx's and Traefik's status for a client that left before its answer, and AWS's. It asked for nothing wrong. */
const CLIENT_LEFT = [499, 460];

/** Gathers lines in any order, and sums them by minute and client. */
export function createMinutes() {
  let lines = new Int32Array(LINE_SIZE * 4096);
  let count = 0;
  const minuteIds = new Map<number, number>();
  let last = { minute: Number.NaN, id: 0 };

  function add({ minute, client, path, status, bytes, isDelete }: LogLine): void {
    if (minute !== last.minute) {
      last = { minute, id: minuteIds.get(minute) ?? minuteIds.size };
      minuteIds.set(minute, last.id);
    }
    const at = LINE_SIZE * count++;
    if (at === lines.length) {
      const larger = new Int32Array(2 * at);
      larger.set(lines);
      lines = larger;
    }
    lines[at + MINUTE] = last.id;
    lines[at + CLIENT] = client;
    lines[at + PATH] = path;
    lines[at + STATUS] = status + (isDelete ? DELETE_FLAG : 0);
    lines[at + BYTES] = bytes % 1e9;
    lines[at + GIGABYTES] = bytes / 1e9;
  }

  function sums(clients: number, asReleased = false): Sums {
    const times = [...minuteIds.keys()];
    const ranks = new Int32Array(times.length);
    for (const [rank, time] of times.toSorted((a, b) => a - b).entries())
      ranks[minuteIds.get(time) as number] = rank;
    const byLine = (key: (at: number) => number): Int32Array => {
      const keys = new Int32Array(count);
      for (let line = 0; line < count; line++) keys[line] = key(line * LINE_SIZE);
      return keys;
    };
    const minuteOf = byLine((at) => ranks[lines[at + MINUTE] as number] as number);
    const clientOf = byLine((at) => lines[at + CLIENT] as number);
    const given = asReleased ? sortedBy(clientOf, clients) : undefined;
    const byMinute = sortedBy(minuteOf, times.length, given);

    // A row is a client's until the minute ends.
    const rowOf = minuteOf;
    const latestRows = new Int32Array(clients).fill(-1);
    let [rows, minute, firstRow] = [0, -1, 0];
    for (let i = 0; i < count; i++) {
      const line = byMinute[i] as number;
      if (minuteOf[line] !== minute) {
        minute = minuteOf[line] as number;
        firstRow = rows;
      }
      const client = clientOf[line] as number;
      if ((latestRows[client] as number) < firstRow) latestRows[client] = rows++;
      rowOf[line] = latestRows[client] as number;
    }
    if (rows > MAX_LOG_MINUTES) {
      throw tooLarge(MAX_LOG_MINUTES, 'client-minute', 'send it in parts', 'log');
    }
    const ordered = { order: sortedBy(rowOf, rows), rowOf, rows };
    return summed(lines, ordered, times, asReleased ? [] : CLIENT_LEFT);
  }

  return {
    add,
    sums,
    /** As version 0.1 had them, which knew a file again by their hash. */
    releasedCells: (clients: number): Float64Array => sums(clients, true).cells,
    /** Forgets the lines so far. */
    clear(): void {
      count = 0;
    },
  };
}

/** A counting sort of lines' numbers by their keys. Equal ones keep their order, or that of `given`. */
function sortedBy(keys: Int32Array, limit: number, given?: Int32Array): Int32Array {
  const places = new Int32Array(limit + 1);
  for (let line = 0; line < keys.length; line++) (places[(keys[line] as number) + 1] as number)++;
  for (let key = 1; key < limit; key++) (places[key] as number) += places[key - 1] as number;
  const sorted = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) {
    const line = given ? (given[i] as number) : i;
    sorted[(places[keys[line] as number] as number)++] = line;
  }
  return sorted;
}

function summed(
  lines: Int32Array,
  { order, rowOf, rows }: { order: Int32Array; rowOf: Int32Array; rows: number },
  times: readonly number[],
  harmless: readonly number[],
): Sums {
  const cells = new Float64Array(rows * ROW_SIZE);
  const [seen, failed] = [createPathList(order.length), createPathList(order.length)];
  let [row, at] = [0, 0];
  const field = (name: number): number => lines[at + name] as number;
  const addTo = (column: number, amount: number) => ((cells[row + column] as number) += amount);

  for (let i = 0; i < order.length; i++) {
    at = (order[i] as number) * LINE_SIZE;
    row = (rowOf[order[i] as number] as number) * ROW_SIZE;
    const status = field(STATUS) % DELETE_FLAG;
    cells[row + COLUMNS.time] = times[field(MINUTE)] as number;
    cells[row + COLUMNS.client] = field(CLIENT);
    addTo(COLUMNS.requests, 1);
    addTo(COLUMNS.bytes, field(BYTES) + field(GIGABYTES) * 1e9);
    addTo(COLUMNS.paths, seen.add(row, field(PATH)));
    addTo(COLUMNS.deletes, Number(field(STATUS) >= DELETE_FLAG));
    if (status === 401 || status === 403) addTo(COLUMNS.denied, 1);
    else if (status >= 400 && status < 500 && !harmless.includes(status)) {
      addTo(COLUMNS.failed, 1);
      addTo(COLUMNS.failedPaths, failed.add(row, field(PATH)));
    }
  }
  return { cells, paths: seen.paths, failedPaths: failed.paths };
}

/** Most rows have only so few paths that searching them beats a set. */
const FEW = 32;

/** Lists each row's distinct paths. Rows come in turn, and `add` gives 1 for a path that is new in its row. */
function createPathList(most: number) {
  const paths = new Int32Array(most);
  const more = new Set<number>();
  let [current, start, end] = [-1, 0, 0];

  function add(row: number, path: number): number {
    if (row !== current) {
      if (more.size > 0) more.clear();
      current = row;
      start = end;
    }
    for (let i = start; i < end && i < start + FEW; i++) if (paths[i] === path) return 0;
    if (end - start >= FEW && more.size === more.add(path).size) return 0;
    paths[end++] = path;
    return 1;
  }
  return { paths, add };
}
