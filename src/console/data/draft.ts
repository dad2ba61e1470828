import { useEffect, useState } from 'preact/hooks';

/**
 * Unsaved work. It outlasts a change of view and a reload, and ends with a sign-out. Its name must
 * tell what it is about from a later thing of the same name, by a version or a time of creation.
 */

const PREFIX = 'draft ';
const CHANGED = 'draft-changed';

/** Slow work passes a function, which gets the draft as it is by then. */
type Keep<T> = (draft: T | undefined | ((latest: T | undefined) => T | undefined)) => void;

export function useDraft<T>(name: string): [T | undefined, Keep<T>] {
  const [, setTurn] = useState({});
  useEffect(() => {
    const show = () => setTurn({});
    addEventListener(CHANGED, show);
    return () => removeEventListener(CHANGED, show);
  }, []);
  const read = (): T | undefined =>
    JSON.parse(sessionStorage.getItem(PREFIX + name) ?? 'null') ?? undefined;
  const keep: Keep<T> = (given) => {
    const draft = given instanceof Function ? given(read()) : given;
    if (draft === undefined) sessionStorage.removeItem(PREFIX + name);
    else sessionStorage.setItem(PREFIX + name, JSON.stringify(draft));
    setTurn({});
    dispatchEvent(new Event(CHANGED));
  };
  return [read(), keep];
}

/** Ends the drafts whose names begin so. */
export function dropDrafts(start: string): void {
  for (const name of Object.keys(sessionStorage))
    if (name.startsWith(PREFIX + start)) sessionStorage.removeItem(name);
  dispatchEvent(new Event(CHANGED));
}
