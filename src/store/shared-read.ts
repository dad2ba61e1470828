import { setImmediate as nextTurn } from 'node:timers/promises';

/**
 * Lets callers that ask for the same key within one turn of the event loop share one query, which
 * is given the detail that each asked with. This is no cache: the query starts after all of them
 * have asked, so it sees every earlier commit.
 */
export function shareReads<Result, Detail = void>(
  read: (key: string, details: readonly Detail[]) => Promise<Result>,
  gathered: () => Promise<unknown> = nextTurn,
): (key: string, detail: Detail) => Promise<Result> {
  const gathering = new Map<string, { details: Detail[]; result: Promise<Result> }>();
  return (key, detail) => {
    let shared = gathering.get(key);
    if (shared === undefined) {
      const details: Detail[] = [];
      const result = gathered().then(() => {
        gathering.delete(key);
        return read(key, details);
      });
      shared = { details, result };
      gathering.set(key, shared);
    }
    shared.details.push(detail);
    return shared.result;
  };
}

/** For a read that follows a shared one: its callers all ask before the next tick. */
export function nextTick(): Promise<void> {
  return new Promise((resolve) => process.nextTick(resolve));
}
