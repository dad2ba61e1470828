/**
 * Rows that one transaction holds in memory. The units of work that share a commit tend to touch
 * the same few rows, so each is read once, and each table is written in one go before the commit.
 * Nothing outlives the transaction, whose lock keeps other processes from making these rows stale.
 */
export interface Stage {
  /** Tables are written in the order of these calls. */
  rows<Row>(write?: (rows: Row[]) => Promise<unknown>): StagedRows<Row>;
  /** The same for rows that are only added, and never looked up. */
  list<Row>(write: (rows: Row[]) => Promise<unknown>): (row: Row) => void;
  /** Accepts the changes since the last `keep` or `undo`. */
  keep(): void;
  /** Takes back the changes since the last `keep` or `undo`, a flush included. */
  undo(): void;
  /** Writes the changed rows, and forgets them all. */
  flush(): Promise<void>;
  clear(): void;
}

type Key = string | number;

export interface StagedRows<Row> {
  get(key: Key): Row | undefined;
  /** Remembers a row that is still to be written. */
  set(key: Key, row: Row): void;
  /** The row that is held, or else the one that `read` finds, which is then held. */
  load<Found extends Row | undefined>(key: Key, read: () => Promise<Found>): Promise<Row | Found>;
}

export function createStage(): Stage {
  const tables: { flush(): Promise<void>; clear(): void }[] = [];
  let undoLog: (() => void)[] = [];

  function rows<Row>(write?: (rows: Row[]) => Promise<unknown>): StagedRows<Row> {
    let stored = new Map<Key, Row>();
    let changed = new Map<Key, Row>();

    function put(map: Map<Key, Row>, key: Key, row: Row): void {
      const previous = map.get(key);
      undoLog.push(() => (previous === undefined ? map.delete(key) : map.set(key, previous)));
      map.set(key, row);
    }

    function clear(): void {
      if (stored.size > 0) stored = new Map();
      if (changed.size > 0) changed = new Map();
    }

    async function flush(): Promise<void> {
      const [wasStored, wasChanged] = [stored, changed];
      undoLog.push(() => {
        stored = wasStored;
        changed = wasChanged;
      });
      if (changed.size > 0) await write?.([...changed.values()]);
      clear();
    }

    const get = (key: Key): Row | undefined => changed.get(key) ?? stored.get(key);
    tables.push({ flush, clear });
    return {
      get,
      set: (key, row) => put(changed, key, row),
      async load(key, read) {
        const held = get(key);
        if (held !== undefined) return held;
        const row = await read();
        if (row !== undefined) put(stored, key, row);
        return row;
      },
    };
  }

  function list<Row>(write: (rows: Row[]) => Promise<unknown>): (row: Row) => void {
    let added: Row[] = [];
    const removeLast = (): void => void added.pop();
    const clear = (): void => {
      if (added.length > 0) added = [];
    };

    async function flush(): Promise<void> {
      if (added.length === 0) return;
      const written = added;
      undoLog.push(() => (added = written));
      await write(written);
      clear();
    }

    tables.push({ flush, clear });
    return (row) => {
      added.push(row);
      undoLog.push(removeLast);
    };
  }

  function keep(): void {
    undoLog = [];
  }

  return {
    rows,
    list,
    keep,
    undo() {
      for (const restore of undoLog.reverse()) restore();
      keep();
    },
    async flush() {
      for (const table of tables) await table.flush();
    },
    clear() {
      for (const table of tables) table.clear();
      keep();
    },
  };
}
