import type { Logger } from 'pino';

const INTERVAL_MS = 3_600_000;

/** Runs a chore now and then hourly. Returns a function that stops it, and waits until it has. */
export function hourly(
  log: Logger,
  failure: string,
  chore: (isStopped: () => boolean) => Promise<void>,
): () => Promise<void> {
  let isStopped = false;
  let timer: NodeJS.Timeout | undefined;

  async function attempt(): Promise<void> {
    try {
      await chore(() => isStopped);
    } catch (err) {
      log.error({ err }, `${failure}; the next try is in an hour`);
    }
    timer = setTimeout(() => (running = attempt()), INTERVAL_MS).unref();
  }

  let running = attempt();
  return async () => {
    isStopped = true;
    await running;
    clearTimeout(timer);
  };
}
