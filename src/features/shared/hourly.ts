import { setTimeout as sleep } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import type { Context } from './context.ts';

const INTERVAL_MS = 3_600_000;

/** A service's chores take turns: two at once would make SQLite start another thread, and keep it. */
const turns = new WeakMap<Context, LimitFunction>();

/** Runs a chore now and then hourly, until the service stops. Returns a function that waits for its end. */
export function hourly(
  context: Context,
  failure: string,
  chore: () => Promise<void>,
): () => Promise<void> {
  const { log, stopping } = context;
  const inTurn = turns.get(context) ?? pLimit(1);
  turns.set(context, inTurn);

  async function repeat(): Promise<void> {
    while (!stopping.aborted) {
      await inTurn(chore).catch((err) =>
        log.error({ err }, `${failure}; the next try is in an hour`),
      );
      await sleep(INTERVAL_MS, undefined, { signal: stopping, ref: false }).catch(() => {});
    }
  }
  const running = repeat();
  return () => running;
}
