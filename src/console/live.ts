import { useEffect, useRef, useState } from 'preact/hooks';
import { CHANGE_TYPES, type ChangeType } from '../domain/shared/changes.ts';
import { key, url } from './api.ts';

/** Hears of changes. By fetch, since EventSource cannot send a key. */

const RETRY_MS = 2000;
/** Feedback can change thresholds a thousand times a second. */
const CALM_MS = 1500;

/** How often to look at what the feed does not tell: events, and the settings of learning. */
export const UNTOLD_MS = 15_000;

const listeners = new Set<(type: string) => void>();

function tell(type: string): void {
  for (const listener of listeners) listener(type);
}

/** Keeps the stream open while the tab is seen: a browser has only six connections for all its tabs. */
export function useStream(): boolean {
  const [isLive, setIsLive] = useState(false);
  useEffect(() => {
    let closer = new AbortController();
    async function listen({ signal }: AbortController): Promise<void> {
      while (!signal.aborted && !document.hidden) {
        await read(signal, () => setIsLive(true)).catch(() => {});
        setIsLive(false);
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
    function restart(): void {
      closer.abort();
      closer = new AbortController();
      listen(closer);
    }
    restart();
    document.addEventListener('visibilitychange', restart);
    return () => {
      closer.abort();
      document.removeEventListener('visibilitychange', restart);
    };
  }, []);
  return isLive;
}

let hasBeenOpen = false;

async function read(signal: AbortSignal, onOpen: () => void): Promise<void> {
  const answer = await fetch(url('changes/stream'), {
    signal,
    headers: { 'x-api-key': key.get() ?? '' },
  });
  if (!answer.ok || !answer.body) return;
  onOpen();
  // Anything may have happened meanwhile.
  if (hasBeenOpen) CHANGE_TYPES.forEach(tell);
  hasBeenOpen = true;
  const reader = answer.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = '', part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (rest + part.value).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) if (line.startsWith('event: ')) tell(line.slice(7));
  }
}

/** Acts soon after a change of these types and, since events are no changes, perhaps also every so often. */
export function useChanges(
  types: readonly ChangeType[],
  act: () => unknown,
  everyMs?: number,
): void {
  const latest = useRef(act);
  latest.current = act;
  useEffect(() => {
    let [isBusy, isStale, isOver] = [false, false, false];
    async function refresh(): Promise<void> {
      isStale = true;
      if (isBusy) return;
      for (isBusy = true; isStale && !isOver; ) {
        isStale = false;
        await latest.current();
        await new Promise((resolve) => setTimeout(resolve, CALM_MS));
      }
      isBusy = false;
    }
    const listener = (type: string) => types.includes(type as ChangeType) && refresh();
    const timer = everyMs && setInterval(() => document.hidden || refresh(), everyMs);
    listeners.add(listener);
    return () => {
      isOver = true;
      clearInterval(timer);
      listeners.delete(listener);
    };
  }, []);
}
