import { count, quote } from '../../domain/shared/wording.ts';
import { unreadable } from '../refusals.ts';
import { DEFAULT_LABEL, MAX_COLUMNS, type TableOptions } from './limits.ts';
import { isNumber } from './numbers.ts';
import { LOST_LINE_ENDS } from './records.ts';
import { nameKey, noLabelColumn, tidyName } from './rows.ts';
import {
  filledWidth,
  isComment,
  type Sample,
  type SampledRecord,
  SEPARATOR_LINE,
  sample,
  usualWidth,
} from './sample.ts';

/** How a delimited file is laid out. */
export interface Layout {
  readonly separator: string;
  /** One for each column; empty where the file gives none. */
  readonly names: readonly string[];
  /** The last line above the data: the header's, if there is one. */
  readonly headerLine: number;
  readonly warnings: readonly string[];
}

/** On a tie the first wins: commas and spaces are the likeliest to occur within cells. */
const SEPARATORS = ['\t', ';', '|', '│', ',', ' '];

export function findLayout(head: string, isWhole: boolean, options: TableOptions): Layout {
  if (isWhole && !head.includes('\n')) {
    throw unreadable(`The body is a single line, ${quote(head)}, with no rows; ${LOST_LINE_ENDS}`);
  }
  if (/^-\[ RECORD 1 \]/.test(head)) {
    throw unreadable(
      "The text is psql's expanded display; turn it off with \\x, or use psql --csv",
    );
  }
  const declared = SEPARATOR_LINE.exec(head)?.[1];
  const samples = (declared ? [declared] : SEPARATORS).map((mark) => sample(head, isWhole, mark));
  return layoutOf(samples, options);
}

/** `samples` are the ways in which the first records can be split into cells. */
export function layoutOf(samples: readonly Sample[], options: TableOptions): Layout {
  const label = options.label ?? DEFAULT_LABEL;
  if (
    options.header !== false &&
    (options.labelled !== false || (options.dry_run && options.label))
  ) {
    const headed = samples.flatMap((candidate) => findHeader(candidate, nameKey(label)) ?? []);
    const [best] = headed.sort((a, b) => b.fit - a.fit);
    if (best) return best.layout;
  }

  const regular = mostRegular(samples);
  const { separator, records } = regular;
  const { width } = usualWidth(records.filter(({ cells }) => !isComment(cells, separator)));
  const isTitle = ({ cells }: SampledRecord): boolean =>
    isComment(cells, separator) ||
    (width > 1 && filledWidth(cells) === 1 && !cells.some(isNumber)) ||
    (cells.length !== width && !cells.some(isNumber));
  const first = records.find((record) => !isTitle(record)) ?? records[0];
  const fault = samples.find((candidate) => candidate.fault)?.fault;
  if (fault && width < 2) throw fault;
  if (!first) throw unreadable('The file starts with no rows; send a table');
  if (/^(?:\{"|\[\{|```json)/.test(first.cells[0] ?? '')) {
    throw unreadable(`The JSON near line ${first.line} has other text before it; remove that text`);
  }
  if (options.header === false) {
    const names = Array.from({ length: width }, () => '');
    const warnings = skipped(records.slice(0, records.indexOf(first)));
    return { separator, names, headerLine: first.line - 1, warnings };
  }
  const hint = `Line ${first.line} looks like data: if there is no header, set header=false, and the columns are c1, c2, …`;
  const isData = first.cells.some(isNumber);
  if (options.labelled !== false)
    throw noLabelColumn(label, first.cells, isData ? `. ${hint}` : '');
  // With no label to look for, the header is the first row that is no title.
  const headed = findHeader(regular, nameKey(first.cells.findLast(Boolean) ?? ''));
  if (isData || !headed) throw unreadable(hint);
  return headed.layout;
}

function mostRegular(samples: readonly Sample[]): Sample {
  const regularity = ({ records, separator }: Sample): number => {
    const { width, share } = usualWidth(
      records.filter(({ cells }) => !isComment(cells, separator)),
    );
    // A title or a ragged row must not hand the choice to a separator that occurs within cells.
    return width < 2 ? 0 : Math.min(share, 0.75);
  };
  return samples.reduce((best, next) => (regularity(next) > regularity(best) ? next : best));
}

/** The header is the row that names the label column; `fit` says how well the rest agrees. */
function findHeader(
  { separator, records }: Sample,
  label: string,
): { layout: Layout; fit: number } | undefined {
  const namesLabel = ({ cells }: SampledRecord): boolean =>
    headerNames(cells, separator).some((name) => nameKey(name) === label);
  // A title or a comment may mention the label too, so look on until the data starts.
  let at = records.findIndex(namesLabel);
  if (at < 0) return undefined;
  for (let next = at + 1; next < records.length; next++) {
    const record = records[next];
    if (!record || (record.cells.some(isNumber) && !isComment(record.cells, separator))) break;
    const current = records[at]?.cells ?? [];
    if (namesLabel(record) && outranks(record.cells, current, separator)) at = next;
  }
  const header = records[at];
  if (!header) return undefined;

  const rows = records.slice(at + 1).filter(({ cells }) => !isComment(cells, separator));
  // In a file without a header, the label asked for may be a value that many rows hold.
  const isTwin = ({ cells }: SampledRecord): boolean => cells.join() === header.cells.join();
  const recurs = rows.some((row) => namesLabel(row) && !isTwin(row));
  if (recurs && header.cells.some(isNumber)) return undefined;
  const given = headerNames(header.cells, separator);
  const hasIndex = hasRowNames(rows, given.length, separator);
  const names = hasIndex ? ['', ...given] : given;
  const least = filledWidth(names);
  const fitting = rows.filter(
    ({ cells }) => cells.length >= least && filledWidth(cells) <= names.length,
  );
  const warnings = skipped(records.slice(0, at));
  if (hasIndex) {
    warnings.push('The header is one cell short, so the first column was read as row names');
  }
  return {
    layout: { separator, names, headerLine: header.line, warnings },
    // Any separator fits a lone cell, so a single column is the last resort.
    fit: least < 2 ? -1 : fitting.length / Math.max(rows.length, 1),
  };
}

/** A row of the same shape as the one above it is more likely its data than the real header. */
function outranks(lower: readonly string[], upper: readonly string[], separator: string): boolean {
  if (isComment(upper, separator)) return true;
  if (isComment(lower, separator)) return false;
  return lower.length !== upper.length || filledWidth(lower) > filledWidth(upper);
}

function headerNames(cells: readonly string[], separator: string): string[] {
  // A spreadsheet may pad a row to thousands of empty cells.
  const names = cells.slice(0, Math.max(filledWidth(cells), MAX_COLUMNS)).map(tidyName);
  // NumPy writes its header as a comment.
  if (separator === ' ' && names[0] === '#') return names.slice(1);
  return names.map((name, index) => (index === 0 ? name.replace(/^# (?!of )/, '') : name));
}

/** R's `write.table` starts each row with a distinct name, for which the header has no cell. */
function hasRowNames(rows: readonly SampledRecord[], width: number, separator: string): boolean {
  const isWider = rows.every(({ cells }) => cells.length === width + 1);
  if (!isWider || rows.every(({ cells }) => cells[width] === '')) return false;
  const firsts = rows.map(({ cells }) => cells[0] ?? '');
  // Between commas, any other integer could be the first half of an unquoted decimal comma.
  const isName = (cell: string, index: number): boolean =>
    !isNumber(cell) || (separator === ',' ? cell === String(index + 1) : /^\d+$/.test(cell));
  return new Set(firsts).size === rows.length && firsts.every(isName);
}

function skipped(records: readonly SampledRecord[]): string[] {
  const [first] = records;
  if (!first) return [];
  const text = quote(first.cells.join(' ').trim());
  return [`Left out ${count(records.length, 'line')} above the table, starting with ${text}`];
}
