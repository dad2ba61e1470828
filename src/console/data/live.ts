import { useEffect, useState } from 'preact/hooks';
import { key, url } from './api.ts';
import { refreshSoon } from './refresh.ts';

/** Refreshes the page when the service tells of a change. By fetch, since EventSource cannot send a key. */

const RETRY_MS = 2000;

/** Keeps the stream open while the tab is seen: a browser has only six connections for all its tabs. */
export function useStream(): boolean {
  const [isOpen, setIsOpen] = useState(false);
  useEffect(() => {
    let closer = new AbortController();
    let hasBeenOpen = false;
    function onOpen(): void {
      setIsOpen(true);
      // Anything may have happened meanwhile.
      if (hasBeenOpen) refreshSoon();
      hasBeenOpen = true;
    }
    async function listen({ signal }: AbortController): Promise<void> {
      while (!signal.aborted && !document.hidden) {
        await read(signal, onOpen).catch(() => {});
        setIsOpen(false);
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
  return isOpen;
}

async function read(signal: AbortSignal, onOpen: () => void): Promise<void> {
  const answer = await fetch(url('changes/stream'), {
    signal,
    headers: { 'x-api-key': key.get() ?? '' },
  });
  if (!answer.ok || !answer.body) return;
  onOpen();
  const reader = answer.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = '', part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (rest + part.value).split('\n');
    rest = lines.pop() ?? '';
    if (lines.some((line) => line.startsWith('event: '))) refreshSoon();
  }
}
