import type { NumberColumn, TextColumn } from '../../domain/scores/datasets/table.ts';
import { count, quote } from '../../domain/shared/wording.ts';
import { isIdentifier, isNumber } from './numbers.ts';

const NEARLY_ALL = 0.8;

/** A few stray cells can turn a score into text. */
export function strayText({ name, words, codes, notNumeric }: TextColumn): string[] {
  const numeric = words.map(isNumber);
  let filled = 0;
  let numbers = 0;
  for (const code of codes) {
    if (code > 0) filled++;
    if (code > 0 && numeric[code - 1]) numbers++;
  }
  const isStray = numbers >= NEARLY_ALL * filled || (numbers > 1 && numbers === filled - 1);
  if (numbers === 0 || !isStray) return [];
  const remedy = words.some(isIdentifier) ? '' : '; correct it, or name it in missing=';
  return [`Column ${quote(name)} is mostly numbers but was read as text: ${notNumeric}${remedy}`];
}

/** Probabilities in which -1 or -999 stands for "no forecast". */
export function sentinels({ name, values }: NumberColumn): string[] {
  const found = new Set<number>();
  let cells = 0;
  let hasFraction = false;
  for (const value of values) {
    if (value > 0 && value < 1) hasFraction = true;
    if (!(value < 0 || value > 1)) continue;
    // One negative value of any size is suspect too: -1% becomes -0.01.
    const isSuspect = found.has(value) || (value < 0 && cells === 0) || isSentinel(value);
    if (!isSuspect) return [];
    found.add(value);
    cells++;
  }
  if (!hasFraction || (cells < 2 && ![...found].some(isSentinel))) return [];
  const listed = [...found].join(' and ');
  const options = [...found].map((value) => `missing=${value}`).join('&');
  return [
    `Column ${quote(name)} lies between 0 and 1 but for ${count(cells, 'cell')} of ${listed}; ` +
      `if that means no value, set ${options}`,
  ];
}

function isSentinel(value: number): boolean {
  return /^(?:-1|-9+|99+)$/.test(String(value));
}
