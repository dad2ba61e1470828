import type { Measure } from '../../domain/attacks/types.ts';
import { tooLarge } from '../refusals.ts';
import { MAX_LOG_MINUTES } from './limits.ts';
import type { LogLine } from './lines.ts';

/** Where each figure stands in a row of `cells`: one client's requests in one minute. */
export const COLUMNS = {
  time: 0,
  client: 1,
  requests: 2,
  bytes: 3,
  paths: 4,
  denied: 5,
  failed: 6,
  failedPaths: 7,
  deletes: 8,
} as const satisfies Record<Measure | 'time' | 'client', number>;
export const ROW_SIZE = Object.keys(COLUMNS).length;

/** Where each field stands in what is kept of a line. Its bytes take two places. */
const [MINUTE, CLIENT, PATH, STATUS, BYTES, GIGABYTES, LINE_SIZE] = [0, 1, 2, 3, 4, 5, 6];
const DELETE_FLAG = 1024;

/** Gathers lines in any order, and sums them by minute and client. */
export function createMinutes() {
  let lines = new Int32Array(LINE_SIZE * 4096);
  let count = 0;
  const minuteIds = new Map<number, number>();
  let last = { minute: Number.NaN, id: 0 };

  function add({ minute, path, status, bytes, isDelete }: LogLine, client: number): void {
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

  /** The rows, sorted by time. */
  function cells(clients: number): Float64Array<ArrayBuffer> {
    const times = [...minuteIds.keys()].sort((a, b) => a - b);
    const ranks = new Int32Array(times.length);
    for (const [rank, time] of times.entries()) ranks[minuteIds.get(time) as number] = rank;
    const starts = new Int32Array(count);
    for (let line = 0, at = 0; line < count; line++, at += LINE_SIZE) {
      starts[line] = at;
      lines[at + MINUTE] = ranks[lines[at + MINUTE] as number] as number;
    }
    const byClient = sortedBy(lines, CLIENT, clients, starts);
    return summed(lines, sortedBy(lines, MINUTE, times.length, byClient), times);
  }

  return { add, cells };
}

/** A counting sort of lines' starts, which keeps the order of equal ones. */
function sortedBy(lines: Int32Array, field: number, keys: number, starts: Int32Array): Int32Array {
  const places = new Int32Array(keys + 1);
  for (let at = 0; at < starts.length * LINE_SIZE; at += LINE_SIZE)
    (places[(lines[at + field] as number) + 1] as number)++;
  for (let key = 1; key < keys; key++) (places[key] as number) += places[key - 1] as number;
  const sorted = new Int32Array(starts.length);
  for (let i = 0; i < starts.length; i++) {
    const at = starts[i] as number;
    sorted[(places[lines[at + field] as number] as number)++] = at;
  }
  return sorted;
}

function summed(
  lines: Int32Array,
  order: Int32Array,
  times: readonly number[],
): Float64Array<ArrayBuffer> {
  const field = (line: number, name: number): number =>
    lines[(order[line] as number) + name] as number;
  const startsRow = (line: number): boolean =>
    line === 0 ||
    field(line, CLIENT) !== field(line - 1, CLIENT) ||
    field(line, MINUTE) !== field(line - 1, MINUTE);

  let rows = 0;
  for (let line = 0; line < order.length; line++) rows += Number(startsRow(line));
  if (rows > MAX_LOG_MINUTES) {
    throw tooLarge(MAX_LOG_MINUTES, 'client-minute', 'send it in parts', 'log');
  }

  const cells = new Float64Array(rows * ROW_SIZE);
  let row = -ROW_SIZE;
  const addTo = (column: number, amount: number) => ((cells[row + column] as number) += amount);
  const [seen, failed] = [createPathCounter(), createPathCounter()];

  for (let line = 0; line < order.length; line++) {
    if (startsRow(line)) {
      row += ROW_SIZE;
      addTo(COLUMNS.time, times[field(line, MINUTE)] as number);
      addTo(COLUMNS.client, field(line, CLIENT));
    }
    const status = field(line, STATUS) % DELETE_FLAG;
    addTo(COLUMNS.requests, 1);
    addTo(COLUMNS.bytes, field(line, BYTES) + field(line, GIGABYTES) * 1e9);
    addTo(COLUMNS.paths, seen(row, field(line, PATH)));
    addTo(COLUMNS.deletes, Number(field(line, STATUS) >= DELETE_FLAG));
    if (status === 401 || status === 403) addTo(COLUMNS.denied, 1);
    else if (status >= 400 && status < 500) {
      addTo(COLUMNS.failed, 1);
      addTo(COLUMNS.failedPaths, failed(row, field(line, PATH)));
    }
  }
  return cells;
}

/** Gives 1 for a path that is new in its row. Rows come in turn, and most have only a few paths. */
function createPathCounter(): (row: number, path: number) => number {
  const few = new Int32Array(32);
  const more = new Set<number>();
  let [current, count] = [-1, 0];
  return (row, path) => {
    if (row !== current) {
      if (more.size > 0) more.clear();
      current = row;
      count = 0;
    }
    for (let i = 0; i < count; i++) if (few[i] === path) return 0;
    if (count === few.length) return -more.size + more.add(path).size;
    few[count++] = path;
    return 1;
  };
}
