/** Below this the built-in sort is as fast. */
const RADIX_FROM = 4096;
const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;
const SHORT_RUN = 16;

/**
 * Sorts numbers, none of them NaN, in place. A radix sort on the upper half of each float leaves
 * only neighbours that agree in six digits to be compared, which is three times as fast in all.
 */
export function sortNumbers(values: Float64Array): Float64Array {
  if (values.length < RADIX_FROM) return values.sort();
  const spare = new Float64Array(values.length);
  scatter(values, spare, 0);
  scatter(spare, values, DIGIT_BITS);
  scatter(values, spare, 2 * DIGIT_BITS);
  values.set(spare);

  const halves = halvesOf(values);
  for (let start = 0, end = 1; start < values.length; start = end++) {
    while (end < values.length && halves[2 * end + 1] === halves[2 * start + 1]) end++;
    if (end - start > SHORT_RUN) values.subarray(start, end).sort();
    else insertionSort(values, start, end);
  }
  return values;
}

/** Each float's upper half is the second: this, like the stored columns, assumes little-endian. */
function halvesOf(values: Float64Array): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
}

/** Floats sort as unsigned integers once a negative has all its bits flipped, and others the sign. */
function digitOf(upperHalf: number, shift: number): number {
  return ((upperHalf ^ ((upperHalf >> 31) | (1 << 31))) >>> shift) & (DIGITS - 1);
}

/** Copies values in the order of one digit, keeping the order of those that share it. */
function scatter(from: Float64Array, to: Float64Array, shift: number): void {
  const halves = halvesOf(from);
  const ends = new Uint32Array(DIGITS);
  for (let i = 0; i < from.length; i++) {
    const digit = digitOf(halves[2 * i + 1] as number, shift);
    ends[digit] = (ends[digit] as number) + 1;
  }
  for (let digit = 1; digit < DIGITS; digit++) {
    ends[digit] = (ends[digit] as number) + (ends[digit - 1] as number);
  }
  for (let i = from.length - 1; i >= 0; i--) {
    const digit = digitOf(halves[2 * i + 1] as number, shift);
    const place = (ends[digit] as number) - 1;
    ends[digit] = place;
    to[place] = from[i] as number;
  }
}

function insertionSort(values: Float64Array, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    const value = values[next] as number;
    let place = next;
    for (; place > start && (values[place - 1] as number) > value; place--) {
      values[place] = values[place - 1] as number;
    }
    values[place] = value;
  }
}
