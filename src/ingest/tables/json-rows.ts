import { quote } from '../../domain/shared/wording.ts';
import { unreadable } from '../refusals.ts';
import { JSON_SHAPES, splitObjects } from './json-objects.ts';
import {
  type Cell,
  checkHeading,
  type Heading,
  nameKey,
  type RowSource,
  tidyName,
} from './rows.ts';
import type { TextSource } from './text-source.ts';

/** Strings are matched only so that the search does not look inside them. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:\d[\d.eE+-]*|Infinity)|NaN/gs;
const INEXACT = /^-?(?:\d{16,}|Infinity|NaN)$/;
const REMEMBERED_KEYS = 10_000;

/** Columns come in the order in which their keys first appear. */
export function jsonRows(text: TextSource, head: string): RowSource {
  return {
    pointByDefault: true,
    async scan(onRow) {
      const headings: Heading[] = [];
      const placeOf = placeFinder(headings);
      const splitter = splitObjects(head, (json, line) => {
        const row = parseRow(json, line);
        const cells: Cell[] = [];
        for (const key of Object.keys(row)) {
          const place = placeOf(key, line);
          if (cells[place] !== undefined) {
            throw unreadable(`The row on line ${line} has the key ${quote(key)} twice; rename one`);
          }
          cells[place] = toCell(row[key], key, line);
        }
        onRow(cells, line);
      });
      for await (const chunk of text.chunks()) splitter.push(chunk);
      splitter.end();
      return { headings, warnings: [] };
    },
  };
}

/** Finds a key's column in any letter case, adding to `headings` when the key is new. */
function placeFinder(headings: Heading[]): (key: string, line: number) => number {
  const bySpelling = new Map<string, number>();
  const byName = new Map<string, number>();
  return (key, line) => {
    const known = bySpelling.get(key);
    if (known !== undefined) return known;
    const place = byName.get(nameKey(key)) ?? headings.length;
    checkHeading(key, place, line);
    if (place === headings.length) {
      const name = tidyName(checkedText(key, key, line));
      headings.push({ name: name || `c${place + 1}`, unnamed: name === '' });
      byName.set(nameKey(key), place);
    }
    if (bySpelling.size < REMEMBERED_KEYS) bySpelling.set(key, place);
    return place;
  };
}

function parseRow(json: string, line: number): Record<string, unknown> {
  const row = tryParse(json);
  if (row && !Object.values(row).some(isRounded)) return row;
  const mended = parseExactly(json);
  if (mended) return mended;
  throw unreadable(`The row on line ${line} is not valid JSON: ${quote(json)}; correct it`);
}

/** Python writes NaN and Infinity bare, and JSON.parse rounds long integers: quote them all. */
export function parseExactly(json: string): Record<string, unknown> | undefined {
  if (!/(?<![.\d])\d{16}|NaN|Infinity/.test(json)) return tryParse(json);
  return tryParse(json.replace(TOKEN, (token) => (INEXACT.test(token) ? `"${token}"` : token)));
}

function tryParse(json: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(json) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

function isRounded(value: unknown): boolean {
  return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
}

export function toCell(value: unknown, key: string, line: number): Cell {
  if (typeof value === 'number') return value;
  if (typeof value === 'string') return checkedText(value, key, line).trim();
  if (key === 'rows' && Array.isArray(value)) {
    throw unreadable(`Line ${line} has other keys beside "rows"; ${JSON_SHAPES}`);
  }
  return value === null ? '' : JSON.stringify(value);
}

/** Escapes can spell what no database or encoding can hold. */
export function checkedText(text: string, key: string, line: number): string {
  if (text.isWellFormed() && !text.includes('\0')) return text;
  throw unreadable(`Line ${line}, key ${quote(key)}: the text holds NUL or half a character`);
}
