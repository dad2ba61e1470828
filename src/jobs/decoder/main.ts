import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { decode } from '../../ingest/binary/decode.ts';
import { refusedOutcome } from '../outcome.ts';

/** The decoding process: from the file on standard input to cells on standard output. */

const watchdog = new Worker(new URL('watchdog.js', import.meta.url));
await once(watchdog, 'online');
watchdog.unref();

const decoded = decode(0, 1, JSON.parse(process.argv[2] ?? ''));
process.send?.(await decoded.then(() => ({ result: null }), refusedOutcome), () => process.exit());
