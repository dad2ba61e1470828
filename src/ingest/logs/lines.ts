import { parseTime } from '../../domain/shared/time.ts';
import { LF } from './blocks.ts';

/**
 * Reads the common format, `%h %l %u [%t] "%r" %s %b`, which the combined one and most others
 * extend. It works on bytes, since making strings of the fields takes four times as long.
 */

/** One request. The reader fills the same object again for each line. */
export interface LogLine {
  /** Where the address, and what the server knew of the user, ends. */
  whoEnd: number;
  /** The start of its minute. */
  minute: number;
  status: number;
  bytes: number;
  isDelete: boolean;
  /** A hash of the path without its query string. */
  path: number;
}

const SPACE = 0x20;
const QUOTE = 0x22;
const DASH = 0x2d;
const ZERO = 0x30;
const QUESTION_MARK = 0x3f;
const BRACKET = 0x5b;
const BACKSLASH = 0x5c;
const DELETE = Buffer.from('DELETE ');

const STAMP = /^ \[(\d\d)\/(\w{3})\/(\d{4}):(\d\d:\d\d):[0-6]\d ([-+]\d\d)(\d\d)\] "$/;
const STAMP_LENGTH = ' [10/Oct/2026:13:55:36 -0700] "'.length;
const SECONDS = ' [10/Oct/2026:13:55:'.length;
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

/** Reads the line from `start`, if it is one of an access log. */
export function createLineReader(): (block: Buffer, start: number) => LogLine | undefined {
  const line = { whoEnd: 0, minute: Number.NaN, status: 0, bytes: 0, isDelete: false, path: 0 };
  const stamp = Buffer.alloc(STAMP_LENGTH);

  function readMinute(block: Buffer, at: number): void {
    const isSame =
      isAt(block, at, stamp, 0, SECONDS) && isAt(block, at, stamp, SECONDS + 2, STAMP_LENGTH);
    if (isSame) return;
    block.copy(stamp.fill(0), 0, at);
    line.minute = minuteOf(stamp.toString('latin1'));
  }

  /** Returns where its closing quote is, or −1. The hash is FNV-1a, of the second word. */
  function readRequest(block: Buffer, start: number): number {
    let hash = 0x811c9dc5 | 0;
    let word = 0;
    let at = start;
    for (let byte = block[at]; byte !== QUOTE; byte = block[++at]) {
      if (byte === BACKSLASH) byte = block[++at];
      if (byte === LF) return -1;
      if (byte === SPACE || byte === QUESTION_MARK) word += 1;
      else if (word === 1) hash = Math.imul(hash ^ (byte as number), 0x01000193);
    }
    line.path = hash;
    line.isDelete = isAt(block, start, DELETE, 0, DELETE.length);
    return at;
  }

  /** Reads ` 200 512` or ` 304 -`, which a space or the line's end must follow. */
  function readAnswer(block: Buffer, at: number): boolean {
    const size = at + 5;
    if (block[at] !== SPACE || digitsEnd(block, at + 1) !== at + 4) return false;
    const end = block[size] === DASH ? size + 1 : digitsEnd(block, size);
    if (block[at + 4] !== SPACE || end === size || end > size + 12) return false;
    line.status = numberAt(block, at + 1, at + 4);
    line.bytes = block[size] === DASH ? 0 : numberAt(block, size, end);
    return (block[end] as number) <= SPACE;
  }

  /** A bracket before the time's may be part of an address, or of a name that a client made up. */
  function readTime(block: Buffer, start: number): boolean {
    for (let at = start; block[at] !== LF; at++) {
      if (block[at + 1] !== BRACKET) continue;
      if (digitsEnd(block, at + SECONDS) !== at + SECONDS + 2) continue;
      readMinute(block, at);
      line.whoEnd = at;
      if (!Number.isNaN(line.minute)) return at > start;
    }
    return false;
  }

  return (block, start) => {
    if (!readTime(block, start)) return undefined;
    const quote = readRequest(block, line.whoEnd + STAMP_LENGTH);
    return quote >= 0 && readAnswer(block, quote + 1) ? line : undefined;
  };
}

/** Whether a block holds, from `at` on, the same as `wanted` does between two of its places. */
function isAt(block: Buffer, at: number, wanted: Buffer, from: number, to: number): boolean {
  for (let i = from; i < to; i++) if (block[at + i] !== wanted[i]) return false;
  return true;
}

function minuteOf(stamp: string): number {
  const [, day, name = '', year, clock, hours, minutes] = STAMP.exec(stamp) ?? [];
  const month = String(MONTHS.indexOf(name.toLowerCase()) + 1).padStart(2, '0');
  return parseTime(`${year}-${month}-${day}T${clock}:00${hours}:${minutes}`);
}

function digitsEnd(block: Buffer, start: number): number {
  let at = start;
  while ((block[at] as number) >= ZERO && (block[at] as number) <= ZERO + 9) at++;
  return at;
}

function numberAt(block: Buffer, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + (block[at] as number) - ZERO;
  return value;
}
