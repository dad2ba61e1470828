import { count, quote } from '../../domain/shared/wording.ts';
import { tooLarge, unreadable } from '../refusals.ts';
import type { Layout } from './layout.ts';
import { MAX_ROWS } from './limits.ts';
import { splitRecords } from './records.ts';
import { type Cell, nameKey, type OnRow, type RowSource, toHeadings } from './rows.ts';
import { filledWidth, isComment, isShellFooter, RULE, type SampledRecord } from './sample.ts';
import type { TextSource } from './text-source.ts';

const SUMMARY = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|average|mean|count):?$/i;
const MOST_SUMMARY_ROWS = 5;

/** `values` are the cells with their types, where the format has any. */
export type OnRecord = (cells: readonly string[], line: number, values?: readonly Cell[]) => void;

export function delimitedRows(text: TextSource, layout: Layout): RowSource {
  return rowsUnder(layout, async (onRecord) => {
    const splitter = splitRecords(layout.separator, onRecord);
    for await (const chunk of text.chunks()) splitter.push(chunk);
    splitter.end();
  });
}

/** The data among all the records that `scanRecords` goes through. */
export function rowsUnder(
  layout: Layout,
  scanRecords: (onRecord: OnRecord) => Promise<void>,
): RowSource {
  const headings = toHeadings(layout.names, layout.headerLine);
  return {
    // Semicolons are what spreadsheets write where the comma is the decimal mark.
    pointByDefault: layout.separator !== ';',
    async scan(onRow) {
      const filter = dataFilter(layout, onRow);
      await scanRecords(filter.take);
      return { headings, warnings: [...layout.warnings, ...filter.warnings()] };
    },
  };
}

interface DataFilter {
  readonly take: OnRecord;
  readonly warnings: () => string[];
}

/** Passes on the records that are data, and checks their width. */
function dataFilter({ names, separator, headerLine }: Layout, onRow: OnRow): DataFilter {
  const least = filledWidth(names) || names.length;
  const keys = names.map(nameKey).filter(Boolean);
  const keySet = new Set(keys);
  let rows = 0;
  let leftOut = 0;
  let comments = 0;
  let firstComment = 0;
  // Totals and notes wait here: only at the very end are they a footer.
  let footer: (SampledRecord & { readonly values: readonly Cell[] })[] = [];
  let summaryIsData = false;

  function pass(cells: readonly string[], line: number, values: readonly Cell[]): void {
    if (cells.length < least || filledWidth(cells) > names.length) {
      throw unreadable(
        `Line ${line} has ${count(cells.length, 'cell')} where the table has ${names.length}: ` +
          `${quote(cells.join(separator))}. Complete or remove it, and quote cells that hold the separator`,
      );
    }
    rows++;
    onRow(cells.length > names.length ? values.slice(0, names.length) : values, line);
  }

  function isHeader(cells: readonly string[], lead: string, line: number): boolean {
    if (!keySet.has(nameKey(lead))) return false;
    const found = cells.map(nameKey).filter(Boolean);
    if (new Set(found).size !== keySet.size || !found.every((key) => keySet.has(key))) return false;
    if (found.every((key, index) => key === keys[index])) return true;
    throw unreadable(`Line ${line} repeats the header in another order; give all parts one order`);
  }

  function isFiller(cells: readonly string[], lead: string, line: number): boolean {
    if (lead === '' || (lead === '```' && cells.length === 1)) return true;
    if (rows === 0 && cells.every((cell) => cell === '' || RULE.test(cell))) return true;
    if (cells.length === 1 && least > 1 && RULE.test(lead)) return true;
    if (!isComment(cells, separator)) return isHeader(cells, lead, line);
    if (comments++ === 0) firstComment = line;
    return true;
  }

  function take(cells: readonly string[], line: number, values: readonly Cell[] = cells): void {
    if (line <= headerLine) return;
    const lead = cells[0] || (cells.find(Boolean) ?? '');
    // Most rows start with a number, and need none of the slower checks.
    const isPlain = lead >= '0' && lead < ':' && lead !== keys[0];
    if (!isPlain && isFiller(cells, lead, line)) {
      if (++leftOut > MAX_ROWS) throw tooLarge(MAX_ROWS, 'empty or comment row', 'remove them');
    } else if (!isPlain && mayBeFooter(cells, lead)) {
      footer.push({ cells, line, values });
    } else {
      if (footer.length > 0) releaseFooter();
      pass(cells, line, values);
    }
  }

  function mayBeFooter(cells: readonly string[], lead: string): boolean {
    if (footer.length >= MOST_SUMMARY_ROWS) return false;
    if (isShellFooter(cells)) return true;
    if (summaryIsData) return false;
    const isNote = cells.length > 1 && filledWidth(cells) === 1 && lead.includes(' ');
    return isNote || SUMMARY.test(lead);
  }

  function releaseFooter(): void {
    for (const held of footer) pass(held.cells, held.line, held.values);
    footer = [];
    summaryIsData = true;
  }

  function warnings(): string[] {
    const notes = footer.map(
      ({ cells, line }) => `Left out line ${line}, a footer: ${quote(cells.join(separator))}`,
    );
    if (comments === 0) return notes;
    return [`Left out ${count(comments, 'comment line')}, from line ${firstComment} on`, ...notes];
  }

  return { take, warnings };
}
