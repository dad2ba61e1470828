import { setImmediate as nextTurn } from 'node:timers/promises';
import { within } from '../../domain/shared/refusal.ts';

export const MAX_BATCH = 10_000;

/** How many items are handled before reads get a turn. */
const ITEMS_PER_TURN = 250;

/** Handles a batch's items in order. A refusal names the item, as in `events[3]`. */
export async function inOrder<Item, Result>(
  field: string,
  items: readonly Item[],
  handle: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const [index, item] of items.entries()) {
    if (index % ITEMS_PER_TURN === ITEMS_PER_TURN - 1) await nextTurn();
    try {
      results.push(await handle(item));
    } catch (error) {
      throw within(`${field}[${index}]`, error);
    }
  }
  return results;
}
