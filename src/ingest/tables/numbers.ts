import { MAX_MAGNITUDE } from '../../domain/shared/scale.ts';
import type { DecimalMark } from './limits.ts';

/** A cell's value under each decimal mark; NaN where it is no number under that mark. */
export type Readings = Readonly<Record<DecimalMark, number>>;

const NO_NUMBER: Readings = { point: Number.NaN, comma: Number.NaN };
const LONGEST_NUMBER = 400;
const INTEGER = /^[+-]?\d+$/;
const PADDED_INTEGER = /^[+-]?0\d+$/;
const SIMPLE_INTEGER = /^-?(?:0|[1-9]\d{0,14})$/;
/** Quick paths, for a decimal mark that cannot be a thousands separator. */
const SIMPLE_POINT = /^-?(?:0\.\d+|\d{1,15}\.(?:\d{1,2}|\d{4,}))$/;
const SIMPLE_COMMA = /^-?(?:0,\d+|\d{1,15},(?:\d{1,2}|\d{4,}))$/;
const NUMBER_START = /^[\d+\-.,\u2212\u2013\uff0b-\uff19]/;
const FULL_WIDTH = /[\uff05-\uff19]/g;

function grammar(mark: string, group: string): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}(?:(?:${group}\d{3})+|(?:[\s'’]\d{3})+)`;
  const whole = String.raw`(?=${mark}?\d)(${grouped}|\d*)`;
  return new RegExp(String.raw`^([+-]?)${whole}(?:${mark}(\d*))?(?:e([+-]?\d{1,4}))?\s?(%?)$`, 'i');
}

const GRAMMARS = { point: grammar('\\.', ','), comma: grammar(',', '\\.') };

/** "1,234" reads 1234 under a decimal point and 1.234 under a decimal comma; "5%" reads 0.05. */
export function readNumber(cell: string): Readings {
  if (cell.length > LONGEST_NUMBER) return NO_NUMBER;
  if (SIMPLE_POINT.test(cell)) return { point: Number(cell), comma: Number.NaN };
  if (SIMPLE_INTEGER.test(cell)) return { point: Number(cell), comma: Number(cell) };
  if (SIMPLE_COMMA.test(cell)) return { point: Number.NaN, comma: Number(cell.replace(',', '.')) };
  if (!NUMBER_START.test(cell)) return NO_NUMBER;
  const text = cell
    .replace(/[\u2212\u2013]/g, '-')
    .replace(FULL_WIDTH, (character) => character.normalize('NFKC'));
  if (isIdentifier(text)) return NO_NUMBER;
  return { point: readWith(GRAMMARS.point, text), comma: readWith(GRAMMARS.comma, text) };
}

export function isNumber(cell: string): boolean {
  const { point, comma } = readNumber(cell);
  return !Number.isNaN(point) || !Number.isNaN(comma);
}

/** Digits that would lose something as a number, and so could merge with another identifier. */
export function isIdentifier(cell: string): boolean {
  return PADDED_INTEGER.test(cell) || (INTEGER.test(cell) && !Number.isSafeInteger(Number(cell)));
}

export function bounded(value: number): number {
  return Math.abs(value) <= MAX_MAGNITUDE ? value : Number.NaN;
}

function readWith(pattern: RegExp, text: string): number {
  const match = pattern.exec(text);
  if (!match) return Number.NaN;
  const [, sign, whole = '', fraction = '', exponent = '0', percent] = match;
  // Moving the exponent rounds once, so 7.1% is exactly 0.071; dividing by 100 would round twice.
  const power = Number(exponent) - (percent ? 2 : 0);
  return bounded(Number(`${sign}0${whole.replace(/\D/g, '')}.${fraction}e${power}`));
}

/** A value that stands alone, such as an option's: by a decimal point if that fits. */
export function loneNumber(text: string): number {
  const { point, comma } = readNumber(text.trim());
  return Number.isNaN(point) ? comma : point;
}
