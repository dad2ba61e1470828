import { fold } from './names.ts';

/** Writes a list's items as CSV (RFC 4180). */

export interface Sheet {
  readonly name: string;
  /**
   * Paths into an item, separated by spaces, each of which is a column; `name=path` names it otherwise.
   * `path.*` gives a column to each name that this object has in the first items, and the column
   * `path` holds any others as JSON. `path.!` is the same, with columns that are named without the path.
   */
  readonly columns: string;
  /** By such a path, the names that get a column in any case. */
  readonly always?: Readonly<Record<string, readonly string[]>>;
}

/** Of one object. */
const MAX_SPREAD = 64;

type Column = readonly [name: string, cell: (item: unknown) => unknown];
type Fields = Readonly<Record<string, unknown>>;

export function sheetWriter({ columns: spec, always = {} }: Sheet, first: readonly object[]) {
  const parts = spec
    .trim()
    .split(/\s+/)
    .map((part) => /^(?:(\w+)=)?(.+?)(?:\.([*!]))?$/.exec(part) as string[]);
  const taken = new Set(parts.map(([, name, path = '']) => fold(name ?? path)));

  /** A user's name must not pass for another column, in any letter case. */
  function freeName(wanted: string, path: string): string {
    let name = wanted;
    while (fold(name) === '' || taken.has(fold(name))) name = `${path}.${name}`;
    taken.add(fold(name));
    return name;
  }

  const columns = parts.flatMap(([, name, path = '', spread]): Column[] => {
    const steps = path.split('.');
    const valueIn = (item: unknown): unknown => steps.reduce(fieldOf, item);
    if (spread === undefined) return [[name ?? path, valueIn]];
    const seen = new Set([
      ...(always[path] ?? []),
      ...first.flatMap((item) => Object.keys(valueIn(item) ?? {})),
    ]);
    const keys = [...seen].slice(0, MAX_SPREAD);
    const others = (item: unknown): Fields | undefined => {
      const rest = Object.entries(valueIn(item) ?? {}).filter(([key]) => !keys.includes(key));
      return rest.length > 0 ? Object.fromEntries(rest) : undefined;
    };
    return [
      ...keys.map(
        (key): Column => [
          freeName(spread === '!' ? key : `${path}.${key}`, path),
          (item) => fieldOf(valueIn(item), key),
        ],
      ),
      [name ?? path, others],
    ];
  });

  return {
    header: lineOf(columns.map(([name]) => name)),
    linesOf: (items: readonly object[]): string =>
      items.map((item) => lineOf(columns.map(([, cell]) => cell(item)))).join(''),
  };
}

function fieldOf(value: unknown, key: string): unknown {
  return value && Object.hasOwn(value, key) ? (value as Fields)[key] : undefined;
}

export function lineOf(values: readonly unknown[]): string {
  return `${values.map(cellOf).join(',')}\r\n`;
}

/** What a spreadsheet would run, also in the wide forms that East Asian ones accept. A plain negative number is none. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
const NEGATIVE = /^-\d+(?:\.\d+)?$/;

function cellOf(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'number' || typeof value === 'boolean') return `${value}`;
  const given =
    typeof value === 'string' ? value : JSON.stringify(value).replace(/^(?:\{\}|\[\])$/, '');
  // Where the list separator is a semicolon, a spreadsheet starts a new cell at each.
  const split = given.includes(';') ? given.replace(/;(?=[\s"]*[=+\-@])/g, ";'") : given;
  const text = FORMULA.test(split) && !NEGATIVE.test(split) ? `'${split}` : split;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
