import { useEffect, useRef, useState } from 'preact/hooks';
import { exchange, hasStatus, isOutage, type Options } from './api.ts';
import { refresh } from './refresh.ts';

/** The one way to change something. */

/** Sends one change. The warnings of its answer are shown with the outcome. */
export type Write = <T>(
  method: string,
  target: string,
  body?: object,
  options?: Options,
) => Promise<T>;

interface Outcome {
  readonly error?: string;
  /** What the work said when it had finished. */
  readonly done?: string;
  readonly warnings?: readonly string[];
}

export interface Action extends Outcome {
  readonly isBusy: boolean;
  /**
   * If `work` has written, the page is refreshed before the outcome shows, and before `then` runs,
   * which it does only after a success. Ignored while other work runs, so that buttons need not be
   * disabled and lose the focus. But new work on a changed subject need not wait for that refresh.
   */
  readonly run: (work: (write: Write) => Promise<string | undefined>, then?: () => void) => void;
}

/** Fired on `window` when work begins, which ends what earlier work has said. */
const BEGUN = 'action-begun';

/** Fired on `window`, with the message as its `detail`, for a failure whose own place on the page is gone. */
export const FAILED_UNSEEN = 'failed-unseen';

const UNSURE = 'It may have made the change all the same, so look before you repeat it.';

/** An outcome lasts until other work begins, the URL changes, or what it is `about` does. */
export function useAction(about?: unknown): Action {
  const [outcome, setOutcome] = useState<Outcome>({});
  const [isBusy, setIsBusy] = useState(false);
  const running = useRef<{ subject: string; isWritten?: boolean }>(undefined);
  const isShown = useRef(true);

  const subject = JSON.stringify(about);
  const said = useRef({ outcome, subject });
  if (said.current.outcome !== outcome) said.current = { outcome, subject };
  // Once ended, it does not come back with its subject.
  if (said.current.subject !== subject) said.current.subject = 'ended';

  useEffect(() => {
    const [names, end] = [[BEGUN, 'hashchange'], () => setOutcome({})];
    for (const name of names) addEventListener(name, end);
    return () => {
      isShown.current = false;
      for (const name of names) removeEventListener(name, end);
    };
  }, []);

  const run: Action['run'] = async (work, then) => {
    const other = running.current;
    if (other && (!other.isWritten || other.subject === subject)) return;
    const own: NonNullable<typeof other> = { subject };
    running.current = own;
    dispatchEvent(new Event(BEGUN));
    setIsBusy(true);
    const warnings: string[] = [];
    let hasWritten = false;
    const write: Write = async <T>(...call: Parameters<Write>) => {
      hasWritten = true;
      const { value } = await exchange<(T & { warnings?: string[] }) | null>(...call);
      warnings.push(...(value?.warnings ?? []));
      return value as T;
    };

    let next: Outcome;
    try {
      next = { done: await work(write), warnings };
      own.isWritten = true;
      if (hasWritten) await refresh();
      then?.();
    } catch (failure) {
      const { message } = failure as Error;
      next = { error: hasWritten && hasStatus(failure, 0) ? `${message} ${UNSURE}` : message };
      const refreshed = hasWritten && refresh();
      if (!isOutage(failure)) await refreshed;
      if (!isShown.current) dispatchEvent(new CustomEvent(FAILED_UNSEEN, { detail: next.error }));
    }
    // The refreshed answers reach their views a moment later, and the outcome is about those.
    await new Promise((resolve) => setTimeout(resolve));
    if (running.current !== own) return;
    running.current = undefined;
    setIsBusy(false);
    setOutcome(next);
  };
  return { ...(said.current.subject === subject && outcome), isBusy, run };
}
