import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Public data sets, which are other people's work and so are kept beside the checkout. */
export const DATA_FOLDER = fileURLToPath(new URL('../../../shared/data', import.meta.url));
export const hasData = existsSync(DATA_FOLDER);

export function readData(name: string): Buffer {
  return readFileSync(join(DATA_FOLDER, name));
}

/** The rows of a plain CSV file, with no quoted cells. */
export function readRows(name: string): Record<string, string>[] {
  const lines = readData(name).toString().trim().split(/\r?\n/);
  const [head = [], ...rows] = lines.map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(head.map((column, i) => [column, row[i] ?? ''])));
}
