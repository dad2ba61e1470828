/** What a caller may ask of the table reader. It imports nothing, so schemas can use it. */

export const MAX_ROWS = 2_000_000;
export const MAX_COLUMNS = 1_000;
export const MAX_CELLS = 50_000_000;
/** Distinct text cells in all columns together: each costs far more memory than a number. */
export const MAX_WORDS = 5_000_000;
export const MAX_ROW_LENGTH = 1_000_000;
export const MAX_CELL_LENGTH = 100_000;
export const MAX_NAME_LENGTH = 200;

/** Of what is held whole: each part that a workbook's sheets share, and a data frame's JSON. */
export const MAX_WORKBOOK_BYTES = 40 * 2 ** 20;
export const MAX_FRAME_LENGTH = 30_000_000;
export const MAX_WORKBOOK_PARTS = 10_000;

export const DEFAULT_LABEL = 'label';

export type DecimalMark = 'point' | 'comma';

export interface TableOptions {
  /** The column that holds the outcomes. */
  readonly label?: string;
  /** False for a table of scores alone. */
  readonly labelled?: boolean;
  /** The label that means 1. */
  readonly positive?: string;
  /** When false, the first row is data and the columns are c1, c2, … */
  readonly header?: boolean;
  /** A workbook's sheet, by its name or its number from 1. */
  readonly sheet?: string;
  /** For text without a byte-order mark. */
  readonly encoding?: string;
  readonly decimal?: DecimalMark;
  /** More cell values that mean missing, such as -1. */
  readonly missing?: readonly string[];
  /** Columns to keep as text although they look like numbers, such as versions. */
  readonly text?: readonly string[];
  /** Adds a preview. `label` then helps to find the header even where `labelled` is false. */
  readonly dry_run?: boolean;
}
