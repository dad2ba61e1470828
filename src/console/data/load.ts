import { useInfiniteQuery, useQuery } from '@tanstack/preact-query';
import { useEffect, useState } from 'preact/hooks';
import type { Page } from '../types.ts';
import {
  ApiError,
  exchange,
  get,
  isOutage,
  MAX_PAGE,
  type Query,
  type Tagged,
  url,
} from './api.ts';
import { client, type Hold } from './refresh.ts';

/**
 * The one way to read. An answer is kept under its question, so another question starts with no data,
 * and two parts of a page that ask the same share one answer. `refresh.ts` keeps them current.
 */

export interface Load<T> {
  readonly data: T | undefined;
  /** Never beside `data`. An outage leaves an earlier answer on show, and the page says how old it is. */
  readonly error: string | undefined;
  /** Never rejects. */
  readonly reload: () => Promise<unknown>;
}

interface Settings<T> {
  /** Is not asked again unbidden: a long computation, or a list whose rows must not move under a click. */
  readonly isHeld?: Hold<T>;
  /** Whether a whole view stands on it. Any 5xx then counts as an outage, and leaves the view as it is. */
  readonly isFrame?: boolean;
}

function loadOf<T>(result: {
  data: T | undefined;
  error: Error | null;
  refetch: () => Promise<unknown>;
}): Load<T> {
  const { error, refetch } = result;
  const data = error === null || isOutage(error) ? result.data : undefined;
  return { data, error: data === undefined ? error?.message : undefined, reload: () => refetch() };
}

/** For an answer that takes several calls. The `question` must hold all that `load` depends on. */
export function useLoad<T>(
  question: readonly unknown[] | undefined,
  load: (signal: AbortSignal) => Promise<T>,
  { isHeld, isFrame }: Settings<T> = {},
): Load<T> {
  return loadOf(
    useQuery(
      {
        queryKey: question ?? [],
        enabled: question !== undefined,
        queryFn: ({ signal }) =>
          load(signal).catch((error: ApiError) => {
            throw isFrame && error.status >= 500 ? new ApiError(503, error.message) : error;
          }),
        meta: { isHeld },
      },
      client,
    ),
  );
}

interface Asking {
  readonly body?: object;
  /** What else the answer turns on, though it is not sent. When that changes, it is another question. */
  readonly dependsOn?: unknown;
  readonly isLong?: boolean;
  readonly isHeld?: boolean;
}

/** With the answer's ETag, for a change that must not overwrite someone else's. */
export function useTagged<T>(
  target: string | undefined,
  { body, dependsOn, isLong, isHeld }: Asking = {},
): Load<Tagged<T>> {
  return useLoad(
    target === undefined ? undefined : [target, body, dependsOn, isHeld],
    (signal) => exchange<T>(body ? 'POST' : 'GET', target as string, body, { signal, isLong }),
    { isHeld },
  );
}

/** What a URL gives. With a `body` it is a POST, which must change nothing. With no URL, nothing is asked. */
export function useAnswer<T>(...question: Parameters<typeof useTagged>): Load<T> {
  const load = useTagged<T>(...question);
  return { ...load, data: load.data?.value };
}

/** Every page of a list, as one. */
export function useWholeList<Listed extends Page<unknown>>(
  path: string,
  query: Query = {},
  settings: Settings<Listed> = {},
): Load<Listed> {
  return useLoad(
    ['whole', url(path, query), Object.keys(settings)],
    async (signal) => {
      const pageAt = (cursor?: string) =>
        get<Listed>(url(path, { ...query, limit: MAX_PAGE, cursor }), { signal });
      const first = await pageAt();
      for (let page = first; page.next_cursor !== null; first.items.push(...page.items))
        page = await pageAt(page.next_cursor);
      return first;
    },
    settings,
  );
}

/**
 * A list that grows a page at a time. It is held, and another `turn` begins it afresh. `more` is absent
 * at its end, and may reject.
 */
export function usePages<Item>(path: string, query: Query, turn = 0) {
  const result = useInfiniteQuery(
    {
      queryKey: ['pages', url(path, query), turn],
      queryFn: ({ pageParam: cursor, signal }) =>
        get<Page<Item>>(url(path, { ...query, cursor }), { signal }),
      initialPageParam: '',
      getNextPageParam: ({ next_cursor }) => next_cursor,
      select: itemsIn<Item>,
      // An empty list has no row to move, and so fills by itself.
      meta: { isHeld: (data: { pages: Page<Item>[] }) => itemsIn(data).length > 0 },
    },
    client,
  );
  const more = () => result.fetchNextPage({ cancelRefetch: false, throwOnError: true });
  const error = result.isFetchNextPageError ? null : result.error;
  const load: Load<Item[]> = loadOf({ data: result.data, error, refetch: result.refetch });
  return { ...load, more: result.hasNextPage ? more : undefined };
}

function itemsIn<Item>({ pages }: { pages: Page<Item>[] }): Item[] {
  return pages.flatMap(({ items }) => items);
}

/** Several loads as one, which has data once all of them have. */
export function all<const Loads extends readonly Load<unknown>[]>(...loads: Loads) {
  type Data = { [Place in keyof Loads]: Exclude<Loads[Place]['data'], undefined> };
  const data = loads.map((load) => load.data);
  return {
    data: data.includes(undefined) ? undefined : (data as Data),
    error: loads.find(({ error }) => error)?.error,
    reload: () => Promise.all(loads.map(({ reload }) => reload())),
  } satisfies Load<Data>;
}

/** Gives nothing while a question keeps changing, so that a drag or a typed number is asked about once. */
export function useSettled<T>(question: T, afterMs = 120): T | undefined {
  const text = JSON.stringify(question);
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), afterMs);
    return () => clearTimeout(timer);
  }, [text]);
  return settled === text ? question : undefined;
}
