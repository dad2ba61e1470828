import readXlsxFile, { type SheetData } from 'read-excel-file/node';
import { lookUp } from '../../domain/scores/datasets/select.ts';
import { invalid } from '../../domain/shared/refusal.ts';
import { quote, quoteAll } from '../../domain/shared/wording.ts';
import { unreadable } from '../refusals.ts';
import { bytesAt, type Spool } from '../spool.ts';
import { type Cell, checkSize } from '../tables/rows.ts';
import type { AddColumn, Description } from './cell-file.ts';
import { toCell } from './cells.ts';
import { inspectWorkbook, type SheetFacts } from './workbook-parts.ts';

interface Sheet extends Partial<SheetFacts> {
  readonly name: string;
  readonly data: SheetData;
}

export async function readWorkbook(
  { fd, size }: Spool,
  add: AddColumn,
  wanted?: string,
): Promise<Description> {
  const file = bytesAt(fd, 0, size);
  const facts = await inspectWorkbook(file);
  // A sheet that is only a chart has no data.
  const sheets = (await readXlsxFile(file)).map(
    ({ sheet, data = [] }, index): Sheet => ({ name: sheet, data, ...facts[index] }),
  );
  const filled = sheets.filter(({ data }) => data.length > 0);
  const sheet =
    wanted === undefined
      ? (filled.find(({ isHidden }) => !isHidden) ?? filled[0])
      : findSheet(sheets, wanted);
  if (!sheet) throw unreadable('The workbook has no sheet with data; send one that has');

  const { data } = sheet;
  const width = data[0]?.length ?? 0;
  let first = 0;
  while (first < width && data.every((row) => row[first] === null)) first++;
  checkSize(data.length, width - first);
  for (let column = first; column < width; column++) add(0, data, (row) => cellOf(row[column]));

  const name = quote(sheet.name);
  const others = filled.filter((other) => other !== sheet).map((other) => other.name);
  const notes = [
    wanted === undefined &&
      others.length > 0 &&
      `Read the sheet ${name}; for ${quoteAll(others)}, set sheet=`,
    sheet.hasErrors && `Sheet ${name}: errors such as #DIV/0! were read as missing`,
    sheet.isUncalculated &&
      `Sheet ${name}: its formulas may never have been calculated, and then read as missing or 0; recalculate and save it in a spreadsheet program`,
  ];
  const warnings = notes.filter((note) => typeof note === 'string');
  return { warnings, hint: warnings.join('. ') };
}

function findSheet(sheets: readonly Sheet[], wanted: string): Sheet {
  const sheet = lookUp(sheets, wanted) ?? sheets[Number(wanted) - 1];
  if (sheet && sheet.data.length > 0) return sheet;
  const fault = sheet ? 'is empty' : 'is not in the workbook';
  throw invalid(
    'sheet',
    `${quote(wanted)} ${fault}; the sheets are ${quoteAll(sheets.map(({ name }) => name))}`,
  );
}

/** A time is stored as a fraction of a day, which the reader rounds down: 09:29:59.999. */
function cellOf(value: unknown): Cell {
  const isShort = value instanceof Date && value.getUTCMilliseconds() === 999;
  return toCell(isShort ? new Date(value.getTime() + 1) : (value ?? null));
}
