import { hash } from 'node:crypto';
import { mixed, SEED } from '../../domain/shared/hash.ts';
import type { LogLine } from './line.ts';

/**
 * Recognises the start of a file that has grown. A file leaves the mark `head:count:digest`: a hash
 * of its first request, their number, and a hash of them all. If its last line has no end, it may
 * have been half written, so a second mark stands for the requests before it and that line's bytes:
 * `head:count:digest:length:hash`.
 */
export function createMarker(known: readonly string[]) {
  const byCount = new Map<number, Set<string>>();
  for (const mark of known) {
    const [, count, ...rest] = mark.split(':');
    byCount.set(Number(count), (byCount.get(Number(count)) ?? new Set()).add(rest.join(':')));
  }
  // Two halves, and the same before the latest request.
  const sums = new Int32Array(4);
  let count = 0;
  let head = '';
  let openMark: string | undefined;

  const digestAt = (place: number): string =>
    `${sums[place]?.toString(36)}.${sums[place + 1]?.toString(36)}`;
  const startOf = (bytes: Buffer): string =>
    `${digestAt(2)}:${bytes.length}:${hash('sha256', bytes, 'base64url').slice(0, 12)}`;

  function isKnown(marks: ReadonlySet<string>, bytes: Buffer): boolean {
    if (marks.has(digestAt(0))) return true;
    const before = `${digestAt(2)}:`;
    return [...marks]
      .filter((mark) => mark.startsWith(before))
      .some((mark) => mark === startOf(bytes.subarray(0, Number(mark.split(':')[1]))));
  }

  return {
    /** Takes in the next request. Returns whether a file that was counted ended with it. */
    add(line: LogLine, client: number, block: Buffer, start: number, end: number): boolean {
      const facts = mixed(mixed(mixed(SEED, line.status), line.bytes), line.minute / 60_000);
      sums[2] = sums[0] as number;
      sums[3] = sums[1] as number;
      sums[0] = mixed(mixed(mixed(sums[2] as number, line.print), client), facts);
      sums[1] = mixed(mixed(sums[3] as number, line.path), sums[0] as number);
      if (++count === 1) head = digestAt(0);
      const marks = byCount.size > 0 ? byCount.get(count) : undefined;
      return marks !== undefined && isKnown(marks, block.subarray(start, end));
    },
    /** Says that the latest request, these bytes, had no line end. */
    leaveOpen(bytes: Buffer): void {
      openMark = startOf(bytes);
    },
    end: (): { head: string; marks: string[] } => ({
      head: `${head}:`,
      marks: [digestAt(0), openMark ?? []].flat().map((mark) => `${head}:${count}:${mark}`),
    }),
  };
}
