import { Refusal } from '../domain/shared/refusal.ts';
import { pace, slicesOf } from '../pace.ts';

/**
 * Rows that one transaction holds in memory. The units of work that share a commit tend to touch
 * the same few rows, so each is read once, and each table is written in one go before the commit.
 * Nothing outlives the transaction, whose lock keeps other processes from making these rows stale.
 */
export interface Stage {
  /** Tables are written in the order of these calls. */
  rows<Key extends Parts, Row>(read: Read<Key, Row>, write?: Write<Row>): StagedRows<Key, Row>;
  /** The same for rows that are only added. */
  list<Row>(write: Write<Row>): StagedList<Row>;
  /** Reads what these functions peek at, with one query to a table, and again until they are content. */
  loadAhead(looks: readonly (() => void)[]): Promise<void>;
  /** Accepts the changes since the last `keep` or `undo`. */
  keep(): void;
  /** Takes back the changes since the last `keep` or `undo`, a flush included. */
  undo(): void;
  /** Writes the changed rows. All rows are then forgotten, unless they are `stillTrue`. */
  flush(stillTrue?: boolean): Promise<void>;
  clear(): void;
}

export type Parts = readonly (string | number)[];

/** Gives a row, or none, for each key. */
export type Read<Key, Row> = (keys: readonly Key[]) => Promise<readonly (Row | undefined)[]>;
type Write<Row> = (rows: Row[]) => Promise<unknown>;

export interface StagedRows<Key extends Parts, Row> {
  /** The row, if it is held. If not, the next read of the table brings it too. */
  peek(...key: Key): Row | undefined;
  find(...key: Key): Promise<Row | undefined>;
  /** Remembers a row that is still to be written. */
  set(key: Key, row: Row): void;
  forget(): void;
}

export interface StagedList<Row> {
  add(row: Row): void;
  unwritten(): readonly Row[];
}

interface Table {
  /** Undefined if nothing is wanted. */
  fetch?(): Promise<void> | undefined;
  flush(stillTrue: boolean): Promise<void>;
  clear(): void;
}

export function createStage(): Stage {
  const tables: Table[] = [];
  let undoLog: (() => void)[] = [];

  function rows<Key extends Parts, Row>(
    read: Read<Key, Row>,
    write?: Write<Row>,
  ): StagedRows<Key, Row> {
    /** Null for a key that has no row. */
    let stored = new Map<string, Row | null>();
    let changed = new Map<string, Row>();
    let wanted = new Map<string, Key>();

    function put<Value>(map: Map<string, Value>, id: string, value: Value): void {
      const previous = map.get(id);
      undoLog.push(() => (previous === undefined ? map.delete(id) : map.set(id, previous)));
      map.set(id, value);
    }

    function held(key: Key): Row | null | undefined {
      const id = idOf(key);
      const row = changed.get(id) ?? stored.get(id);
      if (row === undefined) wanted.set(id, key);
      return row;
    }

    async function fetch(): Promise<void> {
      const asked = wanted;
      wanted = new Map();
      const found = await read([...asked.values()]);
      let place = 0;
      for (const id of asked.keys()) put(stored, id, found[place++] ?? null);
    }

    function forget(): void {
      const was = stored;
      undoLog.push(() => (stored = was));
      stored = new Map();
    }

    tables.push({
      fetch: () => (wanted.size > 0 ? fetch() : undefined),
      async flush(stillTrue) {
        if (!stillTrue && stored.size > 0) forget();
        if (changed.size === 0) return;
        const written = changed;
        undoLog.push(() => (changed = written));
        changed = new Map();
        if (stillTrue) for (const [id, row] of written) put(stored, id, row);
        await write?.([...written.values()]);
      },
      clear() {
        for (const map of [stored, changed, wanted]) if (map.size > 0) map.clear();
      },
    });
    return {
      peek: (...key) => held(key) ?? undefined,
      async find(...key) {
        const row = held(key);
        if (row !== undefined) return row ?? undefined;
        await fetch();
        return held(key) ?? undefined;
      },
      set: (key, row) => put(changed, idOf(key), row),
      forget,
    };
  }

  function list<Row>(write: Write<Row>): StagedList<Row> {
    let added: Row[] = [];
    const removeLast = (): void => void added.pop();
    tables.push({
      async flush() {
        if (added.length === 0) return;
        const written = added;
        undoLog.push(() => (added = written));
        added = [];
        await write(written);
      },
      clear() {
        added.length = 0;
      },
    });
    return {
      add(row) {
        added.push(row);
        undoLog.push(removeLast);
      },
      unwritten: () => added,
    };
  }

  function keep(): void {
    undoLog = [];
  }

  return {
    rows,
    list,
    async loadAhead(looks) {
      for (;;) {
        for (const slice of slicesOf(looks, 64)) {
          for (const look of slice) glance(look);
          if (looks.length > 64) await pace();
        }
        const fetches = tables.flatMap((table) => table.fetch?.() ?? []);
        if (fetches.length === 0) return;
        await Promise.all(fetches);
      }
    },
    keep,
    undo() {
      for (const restore of undoLog.reverse()) restore();
      keep();
    },
    async flush(stillTrue = false) {
      for (const table of tables) await table.flush(stillTrue);
    },
    clear() {
      for (const table of tables) table.clear();
      keep();
    },
  };
}

export function idOf(key: Parts): string {
  let id = `${key[0]}`;
  for (let i = 1; i < key.length; i++) id += `\0${key[i]}`;
  return id;
}

/** Bad input is refused when its turn comes. */
function glance(look: () => void): void {
  try {
    look();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
}
