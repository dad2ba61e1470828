import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import type { Piscina } from 'piscina';
import { clamp } from '../domain/shared/cuts.ts';
import { Refusal } from '../domain/shared/refusal.ts';
import { type Outcome, resultOf } from './outcome.ts';
import { buffersOf } from './transfer.ts';
import type { Tasks } from './worker.ts';

/** Requests that may be running, waiting or still uploading at one time. */
export const MAX_JOBS = 32;
/** One core is left to the event loop. */
const THREADS = clamp(availableParallelism() - 1, 1, 4);
const IDLE_MS = 10_000;

/** A thread needs JavaScript, so this is the built file also when the source is run. */
const WORKER = new URL('../../dist/jobs/entry.cjs', import.meta.url).href;

type Input<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
type Output<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

/** `load` is called only once a thread is free, so a waiting job holds no data. */
export type Run = <Name extends keyof Tasks>(
  task: Name,
  load: () => Promise<Input<Name>>,
) => Promise<Output<Name>>;

export interface Jobs {
  /** Gives `job` a place in the queue, or refuses at once. The signal ends its tasks. */
  admit<T>(signal: AbortSignal, job: (run: Run) => Promise<T>): Promise<T>;
  /** How many places are taken. */
  held(): number;
  /** Waits for the jobs that were admitted, then ends the threads. */
  close(): Promise<void>;
}

/** Work too heavy for the event loop, done in threads that start on demand. */
export function createJobs(): Jobs {
  const admitted = new Set<Promise<unknown>>();
  const inTurn = pLimit(THREADS);
  let pool: Promise<Piscina> | undefined;

  async function startPool(): Promise<Piscina> {
    const { Piscina } = await import('piscina');
    const threads = { minThreads: 0, maxThreads: THREADS, idleTimeout: IDLE_MS };
    return new Piscina({ filename: WORKER, recordTiming: false, atomics: 'disabled', ...threads });
  }

  /** A thread takes a quarter of a second to start, which can pass while an upload arrives. */
  function warmUp(): void {
    pool ??= startPool();
    pool.then((threads) => threads.run({ task: 'start', input: {} })).catch(() => {});
  }

  const runner =
    (signal: AbortSignal): Run =>
    <Name extends keyof Tasks>(task: Name, load: () => Promise<Input<Name>>) =>
      inTurn<[], Output<Name>>(async (): Promise<Output<Name>> => {
        signal.throwIfAborted();
        const input = await load();
        pool ??= startPool();
        const options = { signal, transferList: buffersOf(input) };
        const outcome: Outcome = await (await pool).run({ task, input }, options).catch((error) => {
          throw signal.aborted ? signal.reason : error;
        });
        return resultOf(outcome) as Output<Name>;
      });

  return {
    async admit(signal, job) {
      if (admitted.size >= MAX_JOBS) {
        throw new Refusal('unavailable', `The queue of ${MAX_JOBS} uploads and fits is full`);
      }
      if (admitted.size === 0) warmUp();
      const done = job(runner(signal));
      admitted.add(done);
      return done.finally(() => admitted.delete(done));
    },
    held: () => admitted.size,
    async close() {
      await Promise.allSettled(admitted);
      await (await pool)?.destroy();
    },
  };
}
