import pino, { type Logger } from 'pino';
import { formatTime } from './domain/shared/time.ts';

/** Past this, lines are dropped: a reader that stalls must not stall the service or fill memory. */
const MAX_UNWRITTEN_BYTES = 16 * 2 ** 20;

const GATHER_MS = 20;

/** JSON lines on standard output. They are gathered, since each write wakes another thread. */
export function createLog(level: string): Logger {
  if (level === 'silent') return pino({ level });
  const output = pino.destination({ sync: false, maxLength: MAX_UNWRITTEN_BYTES });
  let lines = '';

  function flush(): void {
    output.write(lines);
    lines = '';
  }

  function write(line: string): void {
    if (lines === '') setTimeout(flush, GATHER_MS).unref();
    lines += line;
  }

  // Ahead of pino's own listener, which writes out what the destination still holds.
  process.prependOnceListener('exit', () => lines && flush());
  const timestamp = (): string => `,"time":"${formatTime(Date.now())}"`;
  return pino({ level, timestamp }, { write });
}
