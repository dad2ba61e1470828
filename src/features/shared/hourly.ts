import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from './context.ts';

const INTERVAL_MS = 3_600_000;

/** Runs a chore now and then hourly, until the service stops. Returns a function that waits for its end. */
export function hourly(
  { log, stopping }: Context,
  failure: string,
  chore: () => Promise<void>,
): () => Promise<void> {
  async function repeat(): Promise<void> {
    while (!stopping.aborted) {
      await chore().catch((err) => log.error({ err }, `${failure}; the next try is in an hour`));
      await sleep(INTERVAL_MS, undefined, { signal: stopping, ref: false }).catch(() => {});
    }
  }
  const running = repeat();
  return () => running;
}
