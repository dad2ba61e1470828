import { isUtf8 } from 'node:buffer';
import type { Cell } from '../tables/rows.ts';

/** A stored value as the cell that a CSV of the same table would hold. */
export function toCell(value: unknown): Cell {
  if (typeof value === 'number') return value;
  if (value === null) return '';
  if (typeof value === 'string') return value.replaceAll('\0', '\ufffd').toWellFormed().trim();
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'boolean') return String(value);
  // A time out of range has no JSON.
  if (value instanceof Date) return value.toJSON()?.replace(/(T00:00:00\.000|\.000)?Z$/, '') ?? '';
  if (!(value instanceof Uint8Array)) throw new Error('A value is of no known type');
  const bytes = Buffer.from(value);
  return isUtf8(bytes) && !bytes.includes(0)
    ? bytes.toString().trim()
    : `0x${bytes.toString('hex')}`;
}

/** The shortest decimal that is this 32-bit float: 0.7, which widens to 0.699999988. */
export function shortestFloat(value: number): number {
  for (let digits = 6; digits <= 9; digits++) {
    const decimal = Number(value.toPrecision(digits));
    if (Math.fround(decimal) === value) return decimal;
  }
  return value;
}

/** Rounds once, where dividing would round twice. Bytes are in big-endian two's complement. */
export function decimalOf(stored: number | bigint | Uint8Array, scale: number): Cell {
  const digits =
    stored instanceof Uint8Array
      ? BigInt.asIntN(stored.length * 8, BigInt(`0x0${Buffer.from(stored).toString('hex')}`))
      : stored;
  return scale === 0 ? toCell(digits) : Number(`${digits}e-${scale}`);
}
