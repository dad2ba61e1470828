import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { type Decoding, decode } from '../../ingest/binary/decode.ts';
import { damaged } from '../../ingest/refusals.ts';
import { type Outcome, refusedOutcome } from '../outcome.ts';

/** The decoding process: from the file on standard input to cells on standard output. */

const watchdog = new Worker(new URL('watchdog.js', import.meta.url));
await once(watchdog, 'online');
watchdog.unref();

const decoding: Decoding = JSON.parse(process.argv[2] ?? '');
const answer = (outcome: Outcome): unknown => process.send?.(outcome, () => process.exit());

// On a bad file, a reader may also fail in a promise or a stream that nothing waits for.
process.on('uncaughtException', () => answer(refusedOutcome(damaged(decoding.format))));
await decode(0, 1, decoding)
  .then(() => ({ result: null }), refusedOutcome)
  .then(answer, () => process.exit(1));
