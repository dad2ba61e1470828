import { tooLarge, unreadable } from '../refusals.ts';
import { type Grid, gridRows } from './grid.ts';
import { MAX_DEPTH } from './json-objects.ts';
import { parseExactly, toCell } from './json-rows.ts';
import { DEFAULT_LABEL, MAX_FRAME_LENGTH, MAX_ROWS, type TableOptions } from './limits.ts';
import { type Cell, checkSize, nameKey, type RowSource } from './rows.ts';
import { firstText, type TextSource } from './text-source.ts';

/** The shapes of pandas' `to_json` in which a row is not an object of its own. */

type Fields = Readonly<Record<string, unknown>>;

const MATRIX = /^\s*\[\s*\[/;
const NESTED = /^\s*\{\s*(?!"rows"\s*:\s*\[)"(?:[^"\\]|\\.){0,1200}"\s*:\s*[{[]/;
const AS_RECORDS = 'write it with to_json(orient="records")';

/** Nothing, if the JSON is of another shape. */
export async function frameRows(
  text: TextSource,
  head: string,
  isWhole: boolean,
  options: TableOptions,
): Promise<RowSource | undefined> {
  const isLines = !isWhole && /\}\s*\{/.test(head);
  if (!MATRIX.test(head) && (isLines || !NESTED.test(head))) return undefined;
  const json = await firstText(text, MAX_FRAME_LENGTH + 1);
  checkBulk(json);
  const frame: unknown = parseExactly(json);
  const grid = isFields(frame) ? gridOf(frame, options) : matrixOf(frame);
  return grid && gridRows(grid, options);
}

function checkBulk(json: string): void {
  if (json.length > MAX_FRAME_LENGTH)
    throw tooLarge(MAX_FRAME_LENGTH, 'character', AS_RECORDS, 'data frame');
  // Parsed, an empty object takes twenty times the room of its text.
  let opened = 0;
  for (const opening = /[{[]/g; opening.test(json); ) {
    if (++opened > MAX_ROWS) throw tooLarge(MAX_ROWS, 'JSON container', AS_RECORDS, 'data frame');
  }
}

function gridOf(frame: Fields, options: TableOptions): Grid | undefined {
  const { columns, data, schema } = frame;
  if (isScalars(columns) && Array.isArray(data)) return matrixOf(data, columns.map(String));
  if (isFields(schema) && Array.isArray(data) && data.every(isFields)) return fromRecords(data);

  const [keys, parts] = [Object.keys(frame), Object.values(frame)];
  if (parts.every(isScalars)) return fromLists(keys, parts);
  if (!parts.every(isFields)) return undefined;
  const inner = keysOf(parts);
  if (!areColumns(keys, inner, options)) return fromRecords(parts);
  return named(keys, inner, (index) => parts.map((column) => own(column, index)));
}

/** Whether the outer keys name columns or rows. The label tells, or else which are row numbers. */
function areColumns(
  outer: readonly string[],
  inner: readonly string[],
  options: TableOptions,
): boolean {
  const label = nameKey(options.label ?? DEFAULT_LABEL);
  const hasLabel = (keys: readonly string[]): boolean => keys.some((key) => nameKey(key) === label);
  const hasWords = (keys: readonly string[]): boolean => keys.some((key) => !/^-?\d+$/.test(key));
  const tells = [hasLabel, hasWords].find((test) => test(outer) !== test(inner));
  if (tells) return tells(outer);
  throw unreadable(`The JSON's outer keys could name its columns or its rows; ${AS_RECORDS}`);
}

function fromRecords(records: readonly Fields[]): Grid {
  const names = keysOf(records);
  return named(names, records, (record) => names.map((name) => own(record, name)));
}

function fromLists(names: readonly string[], lists: readonly unknown[][]): Grid | undefined {
  const [first = []] = lists;
  if (lists.some(({ length }) => length !== first.length)) return undefined;
  return named(names, first, (_, row) => lists.map((list) => list[row]));
}

function matrixOf(rows: unknown, names?: readonly string[]): Grid | undefined {
  if (!Array.isArray(rows) || !rows.every(Array.isArray)) return undefined;
  const width = (names ?? rows[0] ?? []).length;
  const odd = rows.findIndex(({ length }) => length !== width);
  if (odd >= 0)
    throw unreadable(
      `Row ${odd + 1} does not have the table's ${width} cells; complete or remove it`,
    );
  return { ...named(names ?? Array(width).fill(''), rows, (row) => row), names };
}

function named<Row>(
  names: readonly string[],
  rows: readonly Row[],
  valuesOf: (row: Row, index: number) => readonly unknown[],
): Grid {
  checkSize(rows.length, names.length);
  function* cells(): Generator<Cell[]> {
    for (const [index, row] of rows.entries()) {
      yield valuesOf(row, index).map((value, at) => {
        if (isDeeperThan(MAX_DEPTH, value))
          throw unreadable(`Row ${index + 1} nests too deeply; flatten it`);
        return toCell(value, names[at] ?? '', index + 1);
      });
    }
  }
  return { names, rows: cells };
}

function isDeeperThan(depth: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((inner) => isDeeperThan(depth - 1, inner));
}

function keysOf(parts: readonly Fields[]): string[] {
  const keys = new Set<string>();
  for (const part of parts) for (const key of Object.keys(part)) keys.add(key);
  return [...keys];
}

function own(fields: Fields, key: string): unknown {
  return Object.hasOwn(fields, key) ? fields[key] : null;
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isScalars(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.every((item) => item === null || typeof item !== 'object');
}
