import { fstatSync } from 'node:fs';
import { MAX_DECODER_MB, STALLED, stallSecondsFor } from './limits.ts';

/** A thread of the decoding process, which ends it however busy its main thread is. */

const parent = process.ppid;
const stallSeconds = stallSecondsFor(fstatSync(0).size);
let progress = { written: 0, at: 0 };

setInterval(() => {
  const { user, system } = process.cpuUsage();
  const now = { written: fstatSync(1).size, at: (user + system) / 1e6 };
  if (now.written > progress.written) progress = now;
  const isStalled = now.at - progress.at > stallSeconds;
  if (isStalled || process.ppid !== parent) process.kill(process.pid, STALLED);
  if (process.memoryUsage.rss() > MAX_DECODER_MB * 1e6) process.kill(process.pid, 'SIGKILL');
}, 5);
