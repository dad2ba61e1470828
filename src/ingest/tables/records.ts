import { count } from '../../domain/shared/wording.ts';
import { unreadable } from '../refusals.ts';
import { MAX_ROW_LENGTH } from './limits.ts';

/** Takes text in pieces of any size. */
export interface Splitter {
  readonly push: (text: string) => void;
  readonly end: () => void;
}

export const LOST_LINE_ENDS = 'curl -d strips line ends, so send the file with --data-binary @file';

const LINE_FEED = 10;

/**
 * Splits delimited text into trimmed cells; a space as `separator` means any run of blanks.
 * CSV libraries lack what hand-made files need: such runs, padding around quotes, and the line on
 * which each record starts.
 */
export function splitRecords(
  separator: string,
  onRecord: (cells: string[], line: number) => void,
): Splitter {
  let rest = '';
  let line = 1;

  function push(chunk: string): void {
    const text = rest + chunk;
    let at = 0;
    for (;;) {
      for (; at < text.length && text.charCodeAt(at) === LINE_FEED; at++) line++;
      const end = text.indexOf('\n', at);
      if (end < 0) break;
      const row = text.slice(at, end);
      if (row.includes('"')) {
        const record = quotedRecord(text, at, separator, line);
        if (!record) break;
        checkLength(record.end - at);
        onRecord(record.cells, line);
        line += record.lines;
        at = record.end + 1;
      } else {
        checkLength(row.length);
        onRecord(plainCells(row, separator), line++);
        at = end + 1;
      }
    }
    rest = text.slice(at);
    if (rest.length > MAX_ROW_LENGTH && rest.includes('\n')) throw unclosedQuote(line);
    checkLength(rest.length);
  }

  function checkLength(length: number): void {
    if (length <= MAX_ROW_LENGTH) return;
    const remedy = line === 1 ? LOST_LINE_ENDS : 'shorten it';
    throw unreadable(`Line ${line} is over ${count(MAX_ROW_LENGTH, 'character')} long; ${remedy}`);
  }

  function end(): void {
    // DOS tools end a file with Ctrl-Z.
    if (rest === '\x1a') rest = '';
    push('\n');
    if (rest !== '') throw unclosedQuote(line);
  }

  return { push, end };
}

function plainCells(row: string, separator: string): string[] {
  if (separator === ' ') return row.trim().split(/[ \t]+/);
  const cells: string[] = [];
  let at = 0;
  for (let end = row.indexOf(separator); end >= 0; end = row.indexOf(separator, at)) {
    cells.push(row.slice(at, end).trim());
    at = end + 1;
  }
  cells.push(row.slice(at).trim());
  return cells;
}

interface QuotedRecord {
  readonly cells: string[];
  /** Where its final line feed is. */
  readonly end: number;
  readonly lines: number;
}

/** The record that starts at `start`, or nothing if the text stops before the record does. */
function quotedRecord(
  text: string,
  start: number,
  separator: string,
  line: number,
): QuotedRecord | undefined {
  const cells: string[] = [];
  let lines = 1;
  for (let at = start; ; ) {
    const from = skipPadding(text, at, separator);
    if (separator === ' ' && text[from] === '\n') return { cells, end: from, lines };
    const close = text[from] === '"' ? closingQuote(text, from) : from - 1;
    if (close < from && text[from] === '"') return undefined;
    const end = cellEnd(text, close + 1, separator);
    if (end === text.length) return undefined;

    if (close < from) cells.push(text.slice(from, end).trim());
    else {
      const inner = text.slice(from + 1, close);
      const breaks = inner.includes('\n') ? inner.split('\n').length - 1 : 0;
      const isWhole = end === close + 1 || text.slice(close + 1, end).trim() === '';
      // Text after the closing quote is harmless within a line, as in `"Best" model`. Across lines
      // it means that a stray quote has swallowed rows.
      if (!isWhole && breaks > 0) throw unclosedQuote(line + lines - 1);
      const content = inner.includes('"') ? inner.replaceAll('""', '"') : inner;
      cells.push((isWhole ? content : text.slice(from, end)).trim());
      lines += breaks;
    }
    if (text[end] === '\n') return { cells, end, lines };
    at = end + 1;
  }
}

function skipPadding(text: string, start: number, separator: string): number {
  const padding = separator === '\t' ? ' \u00a0\ufeff' : ' \t\u00a0\ufeff';
  let at = start;
  while (at < text.length && padding.includes(text.charAt(at))) at++;
  return at;
}

/** -1 if there is none. A doubled quote stands for one quote within the cell. */
function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

function cellEnd(text: string, start: number, separator: string): number {
  const other = separator === ' ' ? '\t' : separator;
  let at = start;
  while (at < text.length && text[at] !== separator && text[at] !== other && text[at] !== '\n')
    at++;
  return at;
}

function unclosedQuote(line: number): Error {
  return unreadable(
    `Line ${line} opens a quote that is not closed; close it, and write a quote within a cell as ""`,
  );
}
