import { momentsOf } from '../../stats/moments.ts';
import { countBelow } from '../../stats/search.ts';
import { sortNumbers } from '../../stats/sort.ts';
import type { Class } from './ranking.ts';
import type { Column } from './table.ts';

const BINS = 40;
const PERCENTILES = [1, 5, 25, 50, 75, 95, 99] as const;

export interface Distribution {
  readonly count: number;
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  readonly deviation: number;
  /** `p50` is the median. */
  readonly percentiles: Readonly<Record<string, number>>;
  readonly histogram: number[];
}

/** What a column holds. A class with no row has no distribution. */
export type Profile = { readonly name: string; readonly missing: number } & (
  | { readonly type: 'text'; readonly distinct: number; readonly examples: string[] }
  | ({ readonly type: 'number'; readonly edges: number[] } & Record<Class, Distribution | null>)
);

export function profileOf(column: Column, labels: Uint8Array): Profile {
  const { name } = column;
  if (column.type === 'text') {
    const { words, codes } = column;
    const missing = codes.reduce((count, code) => count + Number(code === 0), 0);
    const examples = words.slice(0, 5).map((word) => word.slice(0, 80).toWellFormed());
    return { name, type: 'text', missing, distinct: words.length, examples };
  }

  const { values } = column;
  const missing = values.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
  const [negatives, positives] = [0, 1].map((label) =>
    sortNumbers(values.filter((value, row) => labels[row] === label && !Number.isNaN(value))),
  ) as [Float64Array, Float64Array];
  const edges = edgesOf([negatives, positives]);
  return {
    name,
    type: 'number',
    missing,
    edges,
    negatives: distributionOf(negatives, edges),
    positives: distributionOf(positives, edges),
  };
}

/** Equal steps over both classes, so that their histograms can be laid over each other. */
function edgesOf(classes: readonly Float64Array[]): number[] {
  const ends = classes.flatMap((sorted) => [...sorted.subarray(0, 1), ...sorted.subarray(-1)]);
  if (ends.length === 0) return [];
  const [min, max] = [Math.min(...ends), Math.max(...ends)];
  if (min === max) return [min, max];
  return [...Array.from({ length: BINS }, (_, i) => min + ((max - min) * i) / BINS), max];
}

function distributionOf(sorted: Float64Array, edges: readonly number[]): Distribution | null {
  const count = sorted.length;
  if (count === 0) return null;
  const starts = edges.slice(0, -1).map((edge) => countBelow(sorted, edge));
  return {
    count,
    min: percentile(sorted, 0),
    max: percentile(sorted, 100),
    ...momentsOf(sorted),
    percentiles: Object.fromEntries(PERCENTILES.map((p) => [`p${p}`, percentile(sorted, p)])),
    histogram: starts.map((start, i) => (starts[i + 1] ?? count) - start),
  };
}

/** Linear between the nearest two, as R and NumPy do by default. */
function percentile(sorted: Float64Array, percent: number): number {
  const place = ((sorted.length - 1) * percent) / 100;
  const below = sorted[Math.floor(place)] as number;
  return below + ((sorted[Math.ceil(place)] as number) - below) * (place % 1);
}
