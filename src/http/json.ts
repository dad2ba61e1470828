import { invalid, Refusal } from '../domain/shared/refusal.ts';
import { count } from '../domain/shared/wording.ts';
import { decodeText } from '../ingest/text.ts';
import { pace, slicesOf } from '../pace.ts';
import { fieldName } from '../schema/complaints.ts';
import { MAX_DEPTH, TOO_DEEP } from '../schema/storable.ts';

/**
 * `JSON.parse` cannot be interrupted, and may make 40 times a text's size of it. So a large body is
 * measured first, and its outermost lists are then parsed a slice at a time.
 */

/** Whatever this many bytes hold is parsed in a few milliseconds. */
export const SLICE_BYTES = 2 ** 16;

/** In one item of a list, or outside the lists. */
const MAX_VALUES = 100_000;
/** Objects and arrays in all. */
const MAX_CONTAINERS = 1_000_000;

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('"\\,[]{}');

/** Where a list's brackets stand, and between them the commas at which it is sliced. */
type Marks = number[];

/** An empty text is `undefined`. `offset` is where it stands in the body, if it is only a part. */
export function parseJson(text: string, offset = 0): unknown {
  try {
    return text.trim() === '' ? undefined : JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message.toWellFormed();
    throw notJson(offset > 0 ? `${cause}, in the part from byte ${offset}` : cause);
  }
}

function notJson(cause: string): Refusal {
  return new Refusal('malformed', `The body is not valid JSON: ${cause}`);
}

/** The same for UTF-8 of any size. An outermost list may have `maxItems`. */
export async function parseLargeJson(bytes: Buffer, maxItems: number): Promise<unknown> {
  const marked = await measure(bytes, maxItems);
  const textOf = (from: number, to?: number): string => decodeText(bytes.subarray(from, to));
  // In the frame, each list holds only its own number.
  let [frame, from] = ['', 0];
  for (const [i, marks] of marked.entries()) {
    frame += `${textOf(from, (marks[0] as number) + 1)}${i}`;
    from = marks.at(-1) as number;
  }
  const body = parseJson(frame + textOf(from));

  const lists: unknown[][] = [];
  for (const marks of marked) {
    const slices: unknown[][] = [];
    for (let i = 1; i < marks.length; i++) {
      const start = marks[i - 1] as number;
      const slice = parseJson(`[${textOf(start + 1, marks[i])}]`, start) as unknown[];
      if (slice.length === 0 && marks.length > 2)
        throw notJson(`an item is missing after byte ${start}`);
      slices.push(slice);
      await pace();
    }
    lists.push(slices.flat());
  }

  if (Array.isArray(body)) return lists[0];
  if (typeof body !== 'object' || body === null) return body;
  const members = Object.entries(body);
  return Object.fromEntries(
    members.map(([name, value]) => [name, Array.isArray(value) ? lists[value[0]] : value]),
  );
}

/** Refuses a body that is past a limit, and marks its outermost lists. */
async function measure(bytes: Buffer, maxItems: number): Promise<Marks[]> {
  const marked: Marks[] = [];
  let [at, depth, containers, outside, inItem, items] = [0, 0, 0, 0, 0, 0];
  /** The depth within the list that is open, or 0. */
  let listDepth = 0;
  let marks: Marks = [];
  let name = [0, 0];

  function refuse(complaint: string): never {
    const field = fieldName([bytes.toString('utf8', ...name)]) || 'body';
    throw invalid(listDepth > 0 && items <= maxItems ? `${field}[${items - 1}]` : field, complaint);
  }

  function skipString(): void {
    const start = ++at;
    while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
    if (depth === 1 && listDepth === 0) name = [start, at];
  }

  function countValue(): void {
    if ((listDepth > 0 ? ++inItem : ++outside) > MAX_VALUES)
      refuse(`must hold at most ${count(MAX_VALUES, 'value')}`);
  }

  function open(isList: boolean): void {
    if (++depth > MAX_DEPTH) refuse(TOO_DEEP);
    if (++containers > MAX_CONTAINERS)
      refuse(`passes the body's limit of ${count(MAX_CONTAINERS, 'object')} and arrays`);
    countValue();
    if (!isList || depth > 2 || listDepth > 0) return;
    [listDepth, items, inItem, marks] = [depth, 1, 0, [at]];
  }

  function close(): void {
    if (depth === listDepth && depth > 0) {
      marked.push([...marks, at]);
      listDepth = 0;
    }
    depth -= 1;
  }

  function nextItem(): void {
    if (++items > maxItems) refuse(`must have at most ${maxItems} items`);
    if (at - (marks.at(-1) as number) > SLICE_BYTES) marks.push(at);
    inItem = 0;
  }

  function scan(end: number): void {
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) skipString();
      else if (byte === COMMA) (depth === listDepth && depth > 0 ? nextItem : countValue)();
      else if (byte === OPEN_OBJECT || byte === OPEN_LIST) open(byte === OPEN_LIST);
      else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) close();
    }
  }

  while (at < bytes.length) {
    scan(Math.min(at + SLICE_BYTES, bytes.length));
    await pace();
  }
  if (depth > 0) throw notJson('it ends before all its brackets are closed');
  return marked;
}

/** An object as JSON, with its lists written a slice at a time. */
export async function writeLargeJson(answer: object): Promise<Buffer> {
  const parts: Buffer[] = [];
  const write = (text: string): void => void parts.push(Buffer.from(text));
  for (const [i, [name, value]] of Object.entries(answer).entries()) {
    write(
      `${i > 0 ? ',' : ''}${JSON.stringify(name)}:${Array.isArray(value) ? '[' : JSON.stringify(value)}`,
    );
    if (!Array.isArray(value)) continue;
    let comma = '';
    for (const slice of slicesOf(value, 100)) {
      write(comma + JSON.stringify(slice).slice(1, -1));
      comma = ',';
      await pace();
    }
    write(']');
  }
  return Buffer.concat([Buffer.from('{'), ...parts, Buffer.from('}')]);
}
