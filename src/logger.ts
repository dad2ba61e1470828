import { write, writeSync } from 'node:fs';
import pino, { type Logger } from 'pino';
import { formatTime } from './domain/shared/time.ts';

/** Past this, lines are dropped: a reader that stalls must not stall the service or fill memory. */
const MAX_UNWRITTEN = 16 * 2 ** 20;

const GATHER_MS = 20;
/** How long an exit waits for a slow reader. */
const EXIT_MS = 1000;
const STDOUT = 1;

/** JSON lines on standard output. */
export function createLog(level: string): Logger {
  if (level === 'silent') return pino({ level });
  const timestamp = (): string => `,"time":"${formatTime(Date.now())}"`;
  return pino({ level, timestamp }, standardOutput());
}

/**
 * Gathers lines, since each write wakes another thread. What cannot be written, as to a full disk,
 * is dropped: pino's own destination would try for ever, and the process would never exit.
 */
function standardOutput(): { write(line: string): void } {
  let lines = '';
  /** What the last write left over. */
  let rest: Buffer = Buffer.alloc(0);
  let isBusy = false;

  function take(): Buffer {
    const bytes = Buffer.concat([rest, Buffer.from(lines)]);
    [lines, rest] = ['', Buffer.alloc(0)];
    return bytes;
  }

  function flush(): void {
    const bytes = rest.length > 0 ? rest : take();
    rest = Buffer.alloc(0);
    write(STDOUT, bytes, (error, written) => {
      if (error === null || isFullPipe(error)) rest = bytes.subarray(error ? 0 : written);
      if (error === null && rest.length > 0) flush();
      else if (lines || rest.length > 0) flushSoon();
      else isBusy = false;
    });
  }

  function flushSoon(): void {
    isBusy = true;
    setTimeout(flush, GATHER_MS).unref();
  }

  process.once('exit', () => {
    const deadline = performance.now() + EXIT_MS;
    for (let bytes = take(); bytes.length > 0 && performance.now() < deadline; ) {
      try {
        bytes = bytes.subarray(writeSync(STDOUT, bytes));
      } catch (error) {
        if (!isFullPipe(error)) return;
      }
    }
  });

  return {
    write(line) {
      if (lines.length < MAX_UNWRITTEN) lines += line;
      if (!isBusy) flushSoon();
    },
  };
}

function isFullPipe(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'EAGAIN';
}
