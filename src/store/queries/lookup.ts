import { type Placeholder, sql } from 'drizzle-orm';
import type { Connection } from '../engine.ts';
import { type Built, prepare } from '../prepare.ts';

/** The most keys in one statement. */
export const MAX_KEYS = 512;

/** A list of keys is padded to one of these lengths, so few statements need preparing. */
const LENGTHS = [1, 4, 16, 32, 64, 128, MAX_KEYS];

export function* chunksOf<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** Finds the rows of any number of keys, many to a statement. `scope` fills the other placeholders. */
export function lookup<Row>(
  connection: Connection,
  build: (keys: Placeholder[]) => Built<Row[]>,
): (scope: object, keys: readonly unknown[]) => Promise<Row[]> {
  const selects = new Map<number, (values: object) => Promise<Row[]>>();

  function select(scope: object, keys: readonly unknown[]): Promise<Row[]> {
    const length = LENGTHS.find((one) => one >= keys.length) ?? MAX_KEYS;
    let prepared = selects.get(length);
    if (prepared === undefined) {
      prepared = prepare(
        connection,
        build(Array.from({ length }, (_, i) => sql.placeholder(`${i}`))),
      );
      selects.set(length, prepared);
    }
    return prepared(
      Object.assign(
        Array.from({ length }, (_, i) => keys[i] ?? null),
        scope,
      ),
    );
  }

  return async (scope, keys) => {
    const rows: Row[] = [];
    for (const chunk of chunksOf(keys, MAX_KEYS)) rows.push(...(await select(scope, chunk)));
    return rows;
  };
}
