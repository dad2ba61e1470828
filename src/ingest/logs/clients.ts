import { isIP } from 'node:net';
import { MAX_CLIENT_LENGTH } from '../../domain/attacks/limits.ts';
import { tooLarge } from '../refusals.ts';
import { MAX_LOG_CLIENTS } from './limits.ts';

const SLOTS = 2 ** 16;
/** A slot holds a length, then up to this many bytes. */
const SLOT_BYTES = 63;

/** Numbers a log's clients as they appear. Those seen lately are found without making a string. */
export function createClients() {
  const names: string[] = [];
  const ids = new Map<string, number>();
  const recent = new Uint8Array(SLOTS * (SLOT_BYTES + 1));
  const recentIds = new Int32Array(SLOTS);

  function lookUp(who: string): number {
    const name = clientOf(who);
    if (name === '' || name.length > MAX_CLIENT_LENGTH) return -1;
    const id = ids.get(name) ?? names.push(name) - 1;
    if (id >= MAX_LOG_CLIENTS) throw tooLarge(MAX_LOG_CLIENTS, 'client', 'send it in parts', 'log');
    ids.set(name, id);
    return id;
  }

  /** From what stands before a line's time; −1 if that names no client. */
  function idOf(block: Buffer, start: number, end: number): number {
    if (end - start > SLOT_BYTES) return lookUp(block.toString('utf8', start, end));
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ (block[at] as number), 0x9e3779b1);
    const slot = hash >>> 16;
    const base = slot * (SLOT_BYTES + 1);

    let at = recent[base] === end - start ? start : end + 1;
    while (at < end && recent[base + 1 + at - start] === block[at]) at++;
    if (at !== end) {
      recent[base] = end - start;
      recent.set(block.subarray(start, end), base + 1);
      recentIds[slot] = lookUp(block.toString('utf8', start, end));
    }
    return recentIds[slot] as number;
  }

  return { names, idOf };
}

/**
 * The first address without its port, or else the first word. Before it may stand a byte-order mark,
 * NULs, a prefix of syslog's or Docker's, or Apache's `virtual.host:443`.
 */
function clientOf(who: string): string {
  const plain = /^[\d.]+(?= \S+ \S+$)/.exec(who);
  if (plain) return plain[0];
  const words = who.split(/[\s\0,]+/).filter(Boolean);
  const hasHost = words.length > 3 && /^[^:]+:\d+$/.test(words[0] ?? '') && words[1] !== '-';
  const names = words
    .slice(hasHost ? 1 : 0)
    .map((word) => word.replace(/^(?:\[(.+)\]|([^:]+)):\d+$/, '$1$2'));
  // The last two are the user's, who may call itself anything.
  return names.slice(0, -2).find(isIP) ?? names[0] ?? '';
}
