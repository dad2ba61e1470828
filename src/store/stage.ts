/**
 * Rows that one transaction holds in memory. The units of work that share a commit tend to touch
 * the same few rows, so each is read once, and written once just before the commit. Nothing
 * outlives the transaction, whose lock keeps other processes from making these rows stale.
 */
export interface Stage {
  rows<Row>(write?: (row: Row) => Promise<unknown>): StagedRows<Row>;
  /** Accepts the changes since the last `keep` or `undo`. */
  keep(): void;
  /** Takes back the changes since the last `keep` or `undo`. */
  undo(): void;
  flush(): Promise<void>;
  clear(): void;
}

export interface StagedRows<Row> {
  get(key: string): Row | undefined;
  /** The row that is held, or else the one that `read` finds, which is then held. */
  load<Found extends Row | undefined>(
    key: string,
    read: (key: string) => Promise<Found>,
  ): Promise<Row | Found>;
  /** Remembers a row that is still to be written. */
  set(key: string, row: Row): void;
  /** Writes the changed rows and forgets them, so that a query can see them. */
  flush(): Promise<void>;
}

interface Entry<Row> {
  readonly row: Row;
  readonly changed: boolean;
}

export function createStage(): Stage {
  const tables: { flush(): Promise<void>; clear(): void }[] = [];
  let undoLog: (() => void)[] = [];

  function rows<Row>(write?: (row: Row) => Promise<unknown>): StagedRows<Row> {
    const entries = new Map<string, Entry<Row>>();

    function place(key: string, entry: Entry<Row> | undefined): void {
      if (entry) entries.set(key, entry);
      else entries.delete(key);
    }

    function change(key: string, entry: Entry<Row> | undefined): void {
      const previous = entries.get(key);
      undoLog.push(() => place(key, previous));
      place(key, entry);
    }

    async function flush(): Promise<void> {
      for (const [key, { row, changed }] of entries) {
        if (!changed) continue;
        await write?.(row);
        change(key, undefined);
      }
    }

    tables.push({ flush, clear: () => entries.clear() });
    return {
      get: (key) => entries.get(key)?.row,
      async load(key, read) {
        const held = entries.get(key);
        if (held) return held.row;
        const row = await read(key);
        if (row !== undefined) change(key, { row, changed: false });
        return row;
      },
      set: (key, row) => change(key, { row, changed: true }),
      flush,
    };
  }

  function keep(): void {
    undoLog = [];
  }

  return {
    rows,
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
