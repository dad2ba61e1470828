import { useEffect, useRef, useState } from 'preact/hooks';
import { type ApiError, get, type Query, url } from '../api.ts';
import type { Page } from '../types.ts';

const RETRY_MS = 3000;

export interface Load<T> {
  readonly data: T | undefined;
  readonly error: string | undefined;
  /** The old data stays meanwhile, and after a failure. Never rejects. */
  readonly reload: () => Promise<void>;
}

/** Loads whenever `inputs` change. An answer that a later request has overtaken is dropped. */
export function useLoad<T>(load: () => Promise<T>, inputs: readonly unknown[]): Load<T> {
  const [state, setState] = useState<{ data?: T; error?: string; isOutage?: boolean }>({});
  const latest = useRef(0);
  // Slow work may call the `reload` of an earlier render, whose inputs are no longer those on show.
  const loader = useRef(load);
  loader.current = load;

  const newest = useRef(Promise.resolve());

  function reload(): Promise<void> {
    newest.current = read();
    return newest.current;
  }

  /** One that is overtaken waits for the newest, so that its caller never goes on with old data on show. */
  async function read(): Promise<void> {
    const turn = ++latest.current;
    const next = await loader.current().then(
      (data) => ({ data }),
      (error: ApiError) => ({
        error: error.message,
        isOutage: [0, 502, 503].includes(error.status),
      }),
    );
    if (turn !== latest.current) return newest.current;
    setState(({ data }) => ({ data, ...next }));
  }

  useEffect(() => void reload(), [...inputs]);
  useEffect(() => {
    const timer = state.isOutage ? setTimeout(reload, RETRY_MS) : undefined;
    return () => clearTimeout(timer);
  }, [state]);
  return { data: state.data, error: state.error, reload };
}

/** A list that grows a page at a time. What is on show stays as it is until the query changes. */
export function usePages<Item>(path: string, query: Query) {
  const first = useLoad(() => get<Page<Item>>(url(path, query)), [url(path, query)]);
  const [grown, setGrown] = useState<{ from: unknown; page: Page<Item> }>();
  const data = grown && grown.from === first.data ? grown.page : first.data;

  async function more(): Promise<undefined> {
    const next = await get<Page<Item>>(url(path, { ...query, cursor: data?.next_cursor ?? '' }));
    setGrown({
      from: first.data,
      page: { ...next, items: [...(data?.items ?? []), ...next.items] },
    });
  }
  return { ...first, data, more: data?.next_cursor ? more : undefined };
}

/** Unsaved work, which outlasts a change of view and a reload. */
export function useDraft<T>(name: string): [T | undefined, (draft: T | undefined) => void] {
  const [, setTurn] = useState({});
  const place = `draft ${name}`;
  function keep(draft: T | undefined): void {
    if (draft === undefined) sessionStorage.removeItem(place);
    else sessionStorage.setItem(place, JSON.stringify(draft));
    setTurn({});
  }
  return [JSON.parse(sessionStorage.getItem(place) ?? 'null') ?? undefined, keep];
}

/** Follows a value once it has stood still for a moment. */
export function useSettled<T>(value: T): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), 80);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/** Gives an element the focus after some work, if the control that had it is gone. */
export function useLostFocus<T extends HTMLElement>({ done, error }: Action) {
  const heir = useRef<T>(null);
  useEffect(() => {
    if ((done ?? error) && document.activeElement === document.body)
      heir.current?.focus({ preventScroll: true });
  }, [done, error]);
  return heir;
}

export interface Action {
  readonly isBusy: boolean;
  readonly error: string | undefined;
  /** What the last piece of work said when it had finished. */
  readonly done: string | undefined;
  /** Ignored while other work runs, so that buttons need not be disabled and lose the focus. */
  readonly run: import('../data/action.ts').Action['run'];
}

export function useAction(): Action {
  const [state, setState] = useState<{ isBusy?: boolean; error?: string; done?: string }>({});
  const { isBusy = false, error, done } = state;

  const isRunning = useRef(false);

  async function run(work: () => Promise<string | undefined>): Promise<void> {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isBusy: true });
    const outcome = await work().then(
      (message) => ({ done: message }),
      (failure: Error) => ({ error: failure.message }),
    );
    isRunning.current = false;
    setState(outcome);
  }
  return { isBusy, error, done, run: run as Action['run'] };
}
