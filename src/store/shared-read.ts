import { setImmediate as nextTurn } from 'node:timers/promises';

/**
 * Lets callers that ask for the same key within one turn of the event loop share one query, which
 * is given the detail that each asked with. This is no cache: the query starts after all of them
 * have asked, so it sees every earlier commit.
 */
export function shareReads<Result, Detail = void>(
  read: (key: string, details: readonly Detail[]) => Promise<Result>,
): (key: string, detail: Detail) => Promise<Result> {
  const gathering = new Map<string, { details: Detail[]; result: Promise<Result> }>();
  return (key, detail) => {
    let shared = gathering.get(key);
    if (shared === undefined) {
      const details: Detail[] = [];
      const result = nextTurn().then(() => {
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
