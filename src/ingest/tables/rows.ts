import { fold } from '../../domain/shared/names.ts';
import { count, quote, quoteAll } from '../../domain/shared/wording.ts';
import { tooLarge, unreadable } from '../refusals.ts';
import { MAX_CELLS, MAX_COLUMNS, MAX_NAME_LENGTH, MAX_ROWS } from './limits.ts';

/** Text is trimmed. Formats with types give numbers, and JSON leaves holes for absent keys. */
export type Cell = string | number | undefined;

export type OnRow = (cells: readonly Cell[], line: number) => void;

export interface Heading {
  readonly name: string;
  /** The name is made up, so the column is dropped if it stays empty. */
  readonly unnamed: boolean;
}

/** A file of any format, seen as rows. */
export interface RowSource {
  /** Whether "1.234" has a decimal point when nothing else in the file tells. */
  readonly pointByDefault: boolean;
  /** Goes through every row; it can be called again. */
  readonly scan: (onRow: OnRow) => Promise<ScanResult>;
}

export interface ScanResult {
  readonly headings: readonly Heading[];
  readonly warnings: readonly string[];
}

/** Names that look alike are alike: a wrapped or no-break space is a space. */
export function tidyName(name: string): string {
  return name.replace(/\s+/g, ' ').trim().normalize('NFC');
}

export function nameKey(name: string): string {
  return fold(tidyName(name));
}

export const FEWER = 'send a sample, or leave out columns';

export function checkSize(rows: number, columns: number): void {
  if (rows > MAX_ROWS) throw tooLarge(MAX_ROWS, 'row', 'send a sample');
  if (columns > MAX_COLUMNS) throw tooLarge(MAX_COLUMNS, 'column', 'leave out those not needed');
  if (rows * columns > MAX_CELLS) throw tooLarge(MAX_CELLS, 'cell', FEWER);
}

/** A column without a name is named by its position. */
export function toHeadings(names: readonly string[], line: number): Heading[] {
  const keys = names.map(nameKey);
  return names.map((name, index) => {
    checkHeading(name, index, line);
    if (name !== '') return { name, unnamed: false };
    let madeUp = `c${index + 1}`;
    while (keys.includes(madeUp)) madeUp += '_';
    return { name: madeUp, unnamed: true };
  });
}

export function checkHeading(name: string, index: number, line: number): void {
  checkSize(0, index + 1);
  if (name.length <= MAX_NAME_LENGTH) return;
  const limit = count(MAX_NAME_LENGTH, 'character');
  throw unreadable(`Line ${line}: the column name ${quote(name)} is over ${limit}; shorten it`);
}

export function noLabelColumn(label: string, names: readonly string[], hint = ''): Error {
  return unreadable(
    `There is no column ${quote(label)}; the columns are ${quoteAll(names)}. ` +
      `Name the one that holds the outcomes with label=, or set labelled=false${hint}`,
  );
}
