/** A user's table, held by column. */

export interface NumberColumn {
  readonly name: string;
  readonly type: 'number';
  /** NaN where the cell is missing. */
  readonly values: Float64Array;
}

export interface TextColumn {
  readonly name: string;
  readonly type: 'text';
  /** The distinct cells. */
  readonly words: readonly string[];
  /** For each row, its place in `words` counted from 1; 0 where the cell is missing. */
  readonly codes: Uint32Array;
  /** Why the column is not numeric, such as `line 7 holds "n.a"`. */
  readonly notNumeric: string;
}

export type Column = NumberColumn | TextColumn;

/** The label of a row whose label cell is missing. */
export const NO_LABEL = 2;

export interface Table {
  readonly columns: readonly Column[];
  /** For each row 0, 1 or `NO_LABEL`. */
  readonly labels: Uint8Array;
  /** The name of the column that the labels were read from, if there is one. */
  readonly labelName: string | null;
  readonly warnings: readonly string[];
}
