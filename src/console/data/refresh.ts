import { type Query, QueryClient } from '@tanstack/preact-query';
import { useEffect, useState } from 'preact/hooks';
import { isOutage } from './api.ts';

/** Keeps every answer on show current, by one rule for all views. */

/** Events are not in the feed of changes, so the page also looks by itself: sooner after a failure. */
const LOOK_MS = { usually: 15_000, afterOutage: 3000 };

/** Feedback can change thresholds a thousand times a second, so rounds are at least this far apart. */
const CALM_MS = 1500;

/** The pause after a round is this many times as long as it took, so that a slow service is spared. */
const PAUSE_FACTOR = 2;

/** An answer is forgotten as soon as nothing shows it, and only `refresh` asks again. */
export const client = new QueryClient({
  defaultOptions: {
    queries: {
      gcTime: 0,
      staleTime: Number.POSITIVE_INFINITY,
      retry: false,
      networkMode: 'always',
    },
  },
});

/** Whether an answer is held. A function tells that from the answer, as from the length of a list. */
export type Hold<T> = boolean | ((data: T) => boolean);

/** A held answer is asked for again only if an outage has kept it from coming. */
const DUE = {
  type: 'active',
  predicate({ meta, state: { data, error } }: Query): boolean {
    const isHeld = meta?.isHeld as Hold<unknown> | undefined;
    if (data === undefined) return !isHeld || isOutage(error);
    return !(typeof isHeld === 'function' ? isHeld(data) : isHeld);
  },
} as const;

/** Asks again for all that is on show. Never rejects. */
export function refresh(): Promise<void> {
  // An answer that is on its way may be from before the change.
  client.cancelQueries(DUE, { silent: true, revert: false });
  return client.refetchQueries(DUE);
}

let [isBusy, isStale] = [false, false];

/** The same, but calmly, however often it is called. */
export async function refreshSoon(): Promise<void> {
  isStale = true;
  if (isBusy) return;
  for (isBusy = true; isStale; ) {
    isStale = false;
    const start = Date.now();
    // Those on their way are let finish, or a slow one would never end, nor time out.
    await client.refetchQueries({ ...DUE, fetchStatus: 'fetching' }, { cancelRefetch: false });
    await client.refetchQueries(DUE, { cancelRefetch: false });
    const pause = Math.min(PAUSE_FACTOR * (Date.now() - start), LOOK_MS.usually);
    await new Promise((resolve) => setTimeout(resolve, Math.max(CALM_MS, pause)));
  }
  isBusy = false;
}

export interface Outage {
  readonly message: string;
  /** When the oldest answer that it has left on show came. */
  readonly since: number | undefined;
}

/** Runs the regular look, and tells whether the service has failed to answer something on show. */
export function useRefreshing(): Outage | undefined {
  const [, setTurn] = useState({});
  useEffect(
    () =>
      client.getQueryCache().subscribe(({ type }) => {
        // Other types come with every render, and would bring on the next.
        if (type === 'updated' || type === 'observerRemoved') setTurn({});
      }),
    [],
  );
  const failed = client
    .getQueryCache()
    .findAll(DUE)
    .map(({ state }) => state)
    .filter(({ error }) => isOutage(error));
  const message = failed[0]?.error?.message;
  const every = message ? LOOK_MS.afterOutage : LOOK_MS.usually;
  useEffect(() => {
    const timer = setInterval(() => document.hidden || refreshSoon(), every);
    return () => clearInterval(timer);
  }, [every]);
  const times = failed.flatMap(({ dataUpdatedAt }) => dataUpdatedAt || []);
  if (message === undefined) return undefined;
  return { message, since: times.length > 0 ? Math.min(...times) : undefined };
}
