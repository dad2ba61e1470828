import { count, quote } from '../../domain/shared/wording.ts';
import { tooLarge, unreadable } from '../refusals.ts';
import type { Layout } from './layout.ts';
import { MAX_ROWS } from './limits.ts';
import { splitRecords } from './records.ts';
import { checkHeading, type Heading, nameKey, type OnRow, type RowSource } from './rows.ts';
import { filledWidth, isComment, type SampledRecord } from './sample.ts';
import type { TextSource } from './text-source.ts';

const SUMMARY = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|average|mean|count):?$/i;
const MOST_SUMMARY_ROWS = 5;
/** The line that Markdown and database shells draw under a header. */
const RULE = /^[-=+:]{3,}$/;

export function delimitedRows(text: TextSource, layout: Layout): RowSource {
  const headings = toHeadings(layout);
  return {
    // Semicolons are what spreadsheets write where the comma is the decimal mark.
    pointByDefault: layout.separator !== ';',
    async scan(onRow) {
      const filter = dataFilter(layout, onRow);
      const splitter = splitRecords(layout.separator, filter.take);
      for await (const chunk of text.chunks()) splitter.push(chunk);
      splitter.end();
      return { headings, warnings: [...layout.warnings, ...filter.warnings()] };
    },
  };
}

function toHeadings({ names, headerLine }: Layout): Heading[] {
  const keys = names.map(nameKey);
  return names.map((name, index) => {
    checkHeading(name, index, headerLine);
    if (name === '') {
      let madeUp = `c${index + 1}`;
      while (keys.includes(madeUp)) madeUp += '_';
      return { name: madeUp, unnamed: true };
    }
    const first = keys.indexOf(nameKey(name));
    if (first === index) return { name, unnamed: false };
    throw unreadable(
      `Line ${headerLine}: columns ${first + 1} and ${index + 1} are both named ${quote(name)}; rename one`,
    );
  });
}

interface DataFilter {
  readonly take: (cells: readonly string[], line: number) => void;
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
  let footer: SampledRecord[] = [];
  let summaryIsData = false;

  function pass(cells: readonly string[], line: number): void {
    if (cells.length < least || filledWidth(cells) > names.length) {
      throw unreadable(
        `Line ${line} has ${count(cells.length, 'cell')} where the table has ${names.length}: ` +
          `${quote(cells.join(separator))}. Complete or remove it, and quote cells that hold the separator`,
      );
    }
    rows++;
    onRow(cells.length > names.length ? cells.slice(0, names.length) : cells, line);
  }

  function isHeader(cells: readonly string[], lead: string, line: number): boolean {
    if (!keySet.has(nameKey(lead))) return false;
    const found = cells.map(nameKey).filter(Boolean);
    if (new Set(found).size !== keys.length || !found.every((key) => keySet.has(key))) return false;
    if (found.every((key, index) => key === keys[index])) return true;
    throw unreadable(`Line ${line} repeats the header in another order; give all parts one order`);
  }

  function isFiller(cells: readonly string[], lead: string, line: number): boolean {
    if (lead === '' || (lead === '```' && cells.length === 1)) return true;
    if (rows === 0 && cells.every((cell) => cell === '' || RULE.test(cell))) return true;
    if (!isComment(cells, separator)) return isHeader(cells, lead, line);
    if (comments++ === 0) firstComment = line;
    return true;
  }

  function take(cells: readonly string[], line: number): void {
    if (line <= headerLine) return;
    const lead = cells[0] || (cells.find(Boolean) ?? '');
    // Most rows start with a number, and need none of the slower checks.
    const isPlain = lead >= '0' && lead < ':' && lead !== keys[0];
    if (!isPlain && isFiller(cells, lead, line)) {
      if (++leftOut > MAX_ROWS) throw tooLarge(MAX_ROWS, 'empty or comment row', 'remove them');
    } else if (!isPlain && mayBeFooter(cells, lead)) {
      footer.push({ cells, line });
    } else {
      if (footer.length > 0) releaseFooter();
      pass(cells, line);
    }
  }

  function mayBeFooter(cells: readonly string[], lead: string): boolean {
    if (summaryIsData || footer.length >= MOST_SUMMARY_ROWS) return false;
    const isNote = cells.length > 1 && filledWidth(cells) === 1 && lead.includes(' ');
    return isNote || SUMMARY.test(lead);
  }

  function releaseFooter(): void {
    for (const held of footer) pass(held.cells, held.line);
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
