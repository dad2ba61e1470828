import { setImmediate as nextTurn } from 'node:timers/promises';

/**
 * Lets callers that ask for the same key within one turn of the event loop share one query. This
 * is no cache: the query starts after all of them have asked, so it sees every earlier commit.
 */
export function shareReads<T>(read: (key: string) => Promise<T>): (key: string) => Promise<T> {
  const gathering = new Map<string, Promise<T>>();
  return (key) => {
    let result = gathering.get(key);
    if (result === undefined) {
      result = nextTurn().then(() => {
        gathering.delete(key);
        return read(key);
      });
      gathering.set(key, result);
    }
    return result;
  };
}
