import { invalid } from '../domain/shared/refusal.ts';
import { count } from '../domain/shared/wording.ts';
import { pace } from '../pace.ts';
import { fieldName } from '../schema/complaints.ts';
import { MAX_DEPTH, TOO_DEEP } from '../schema/storable.ts';

/** Measures a JSON text without parsing it. */

/** Whatever this many bytes hold is parsed in a few milliseconds. */
export const SLICE_BYTES = 2 ** 16;

/** In one item of a list, which is over twice what its metadata may hold; and outside the lists. */
const MAX_VALUES = { inItem: 5000, outside: 100_000 };
/** Objects and arrays in all. */
const MAX_CONTAINERS = 1_000_000;

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('"\\,[]{}');

/** Where a list's brackets stand, and between them the commas at which it is sliced. */
type Marks = number[];

export interface Outline {
  /** The outermost lists. */
  readonly lists: readonly Marks[];
  /** Where each object or list at the top level ends. Only JSON Lines has several. */
  readonly ends: readonly number[];
  /** Where the last one starts, if it never ends. */
  readonly unclosed: number | undefined;
}

/** Refuses a text that is past a limit. */
export async function outlineOf(bytes: Buffer, maxItems: number): Promise<Outline> {
  const [lists, ends]: [Marks[], number[]] = [[], []];
  let opened = 0;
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
    const most = listDepth > 0 ? MAX_VALUES.inItem : MAX_VALUES.outside;
    if ((listDepth > 0 ? ++inItem : ++outside) > most)
      refuse(`must hold at most ${count(most, 'value')}`);
  }

  function open(isList: boolean): void {
    if (depth === 0) opened = at;
    if (++depth > MAX_DEPTH) refuse(TOO_DEEP);
    if (++containers > MAX_CONTAINERS)
      refuse(`passes the body's limit of ${count(MAX_CONTAINERS, 'object')} and arrays`);
    countValue();
    if (!isList || depth > 2 || listDepth > 0) return;
    [listDepth, items, inItem, marks] = [depth, 1, 0, [at]];
  }

  function close(): void {
    if (depth === listDepth && depth > 0) {
      lists.push([...marks, at]);
      listDepth = 0;
    }
    if (--depth !== 0) return;
    [outside, name] = [0, [0, 0]];
    if (ends.push(at + 1) > maxItems) refuse(`must have at most ${maxItems} items`);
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
  return { lists, ends, unclosed: depth > 0 ? opened : undefined };
}
