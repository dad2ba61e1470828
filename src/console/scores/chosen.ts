import { useRef } from 'preact/hooks';

/**
 * The item that the URL names. If it names none, the page opens on the first, and stays with the one
 * on show when someone else adds another before it.
 */
export function useChosen<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => string,
  wanted: string | undefined,
): Item | undefined {
  const shown = useRef<string>(undefined);
  const chosen = items.find((item) => nameOf(item) === (wanted ?? shown.current)) ?? items[0];
  if (chosen !== undefined) shown.current = nameOf(chosen);
  return chosen;
}
