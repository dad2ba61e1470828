import { countBelow } from '../stats/search.ts';
import { MAX_VALUE } from './limits.ts';

/** How many values fell in each bucket, by the index of its upper edge. */
export type Sketch = Record<number, number>;

/**
 * Part of the stored format. Edges are round numbers at most 2.5% apart, and every whole number up
 * to 100 is one: 0, 0.01, 0.0102 … 100, 102 … 200, 205 … 500, 510 … 1,000 …
 */
const EDGES = [0];
for (let exponent = -4; (EDGES.at(-1) as number) < MAX_VALUE; exponent++) {
  for (let digits = 100; digits < 1000; digits += digits < 200 ? 2 : digits < 500 ? 5 : 10) {
    EDGES.push(Number(`${digits}e${exponent}`));
  }
}

/** Most values are small counts. */
const SMALL = Array.from({ length: 1024 }, (_, value) => countBelow(EDGES, value));

export function add(sketch: Sketch, value: number): void {
  const known = Number.isInteger(value) && value < SMALL.length ? SMALL[value] : undefined;
  const bucket = known ?? countBelow(EDGES, value);
  sketch[bucket] = (sketch[bucket] ?? 0) + 1;
}

/** Takes a value back. Returns false if there is none like it. */
export function remove(sketch: Sketch, value: number): boolean {
  const bucket = countBelow(EDGES, value);
  const count = sketch[bucket] ?? 0;
  if (count > 1) sketch[bucket] = count - 1;
  else delete sketch[bucket];
  return count > 0;
}

/** Adds one sketch's counts to another's or, with the sign −1, takes them away. */
export function pour(from: Sketch, into: Sketch, sign = 1): Sketch {
  for (const bucket in from) into[bucket] = (into[bucket] ?? 0) + sign * (from[bucket] as number);
  return into;
}

export function merged(sketches: readonly Sketch[]): Sketch {
  return sketches.reduce((sum, sketch) => pour(sketch, sum), {});
}

export function countFrom(sketch: Sketch, least = 0): number {
  const first = countBelow(EDGES, least);
  let count = 0;
  for (const bucket in sketch) if (Number(bucket) >= first) count += sketch[bucket] as number;
  return count;
}

export function below(sketch: Sketch, bound: number): Sketch {
  const end = countBelow(EDGES, bound);
  return Object.fromEntries(bucketsOf(sketch).filter(([bucket]) => bucket < end));
}

/** The lowest edge with at most `share` of the values above it. The largest alone never sets it. */
export function upperQuantile(sketch: Sketch, share: number): number {
  return nthHighest(sketch, Math.max(1, Math.floor(countFrom(sketch) * share)) + 1);
}

/** Counted from 1; 0 where there are not so many. */
export function nthHighest(sketch: Sketch, rank: number): number {
  let seen = 0;
  for (const [bucket, count] of bucketsOf(sketch).reverse()) {
    seen += count;
    if (seen >= rank) return EDGES[bucket] as number;
  }
  return 0;
}

/** Ascending, as whole-number keys always are. */
function bucketsOf(sketch: Sketch): [bucket: number, count: number][] {
  return Object.entries(sketch).map(([bucket, count]) => [Number(bucket), count]);
}
