import { useEffect, useRef, useState } from 'preact/hooks';

export interface Load<T> {
  readonly data: T | undefined;
  readonly error: string | undefined;
  /** The old data stays meanwhile, and after a failure. Never rejects. */
  readonly reload: () => Promise<void>;
}

/** Loads whenever `inputs` change. An answer that a later request has overtaken is dropped. */
export function useLoad<T>(load: () => Promise<T>, inputs: readonly unknown[]): Load<T> {
  const [state, setState] = useState<{ data?: T; error?: string }>({});
  const latest = useRef(0);

  async function reload(): Promise<void> {
    const turn = ++latest.current;
    const next = await load().then(
      (data) => ({ data }),
      (error: Error) => ({ error: error.message }),
    );
    if (turn === latest.current) setState(({ data }) => ({ data, ...next }));
  }

  useEffect(() => void reload(), [...inputs]);
  return { data: state.data, error: state.error, reload };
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
  readonly run: (work: () => Promise<string | undefined>) => void;
}

export function useAction(): Action {
  const [state, setState] = useState<{ isBusy?: boolean; error?: string; done?: string }>({});
  const { isBusy = false, error, done } = state;

  function run(work: () => Promise<string | undefined>): void {
    if (isBusy) return;
    setState({ isBusy: true });
    work().then(
      (message) => setState({ done: message }),
      (failure: Error) => setState({ error: failure.message }),
    );
  }
  return { isBusy, error, done, run };
}
