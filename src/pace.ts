import { setImmediate as nextTurn } from 'node:timers/promises';

/** A short request takes a few turns of the event loop, and waits this long in each. */
const SLICE_MS = 2;

let startedAt: number | undefined;

/** For long work to await at each step. It lets other requests in once a turn has lasted a while. */
export function pace(): Promise<void> | undefined {
  if (startedAt !== undefined) {
    return performance.now() - startedAt > SLICE_MS ? nextTurn() : undefined;
  }
  startedAt = performance.now();
  setImmediate(() => {
    startedAt = undefined;
  });
  return undefined;
}

export function* slicesOf<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

export async function mapPaced<Item, Result>(
  items: readonly Item[],
  map: (item: Item) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const slice of slicesOf(items, 200)) {
    results.push(...slice.map(map));
    await pace();
  }
  return results;
}
