import { sumOf } from '../stats/sum.ts';

/** The scores of two periods side by side, and how far apart they are. */

/** Events by day and score point. A pair of them may come more than once. */
export type Histogram = readonly {
  readonly day: number;
  readonly point: number;
  readonly events: number;
}[];

export interface Periods {
  readonly reference: Histogram;
  readonly current: Histogram;
}

export interface Cell {
  readonly reference: number;
  readonly current: number;
}

/** A score point, or a bin that starts at it. */
export interface PointCell extends Cell {
  readonly point: number;
}

/** Of the points that have events, lowest first. */
export function cellsOf(periods: Periods): PointCell[] {
  const byPoint = new Map<number, Record<keyof PointCell, number>>();
  for (const period of ['reference', 'current'] as const) {
    for (const { point, events } of periods[period]) {
      const cell = byPoint.get(point) ?? { point, reference: 0, current: 0 };
      cell[period] += events;
      if (events > 0) byPoint.set(point, cell);
    }
  }
  return [...byPoint.values()].sort((a, b) => a.point - b.point);
}

export function totalOf(cells: readonly Cell[]): Cell {
  return {
    reference: sumOf(cells, (cell) => cell.reference),
    current: sumOf(cells, (cell) => cell.current),
  };
}

/**
 * About `wanted` bins of equal weight over both periods together. A point that fills a bin by
 * itself has one to itself, or it would hide a shift to its neighbours.
 */
export function binsOf(cells: readonly PointCell[], wanted: number): PointCell[] {
  const weight = ({ reference, current }: Cell): number => reference + current;
  const size = weight(totalOf(cells)) / wanted;
  const bins: PointCell[][] = [];
  let [seen, open] = [0, -1];
  for (const cell of cells) {
    const index = weight(cell) >= size ? Number.NaN : Math.floor((seen + weight(cell) / 2) / size);
    if (index !== open) bins.push([]);
    bins.at(-1)?.push(cell);
    [seen, open] = [seen + weight(cell), index];
  }
  return bins.map((bin) => ({ point: (bin[0] as PointCell).point, ...totalOf(bin) }));
}

/**
 * The population stability index, Σ (c − r) ln(c / r) over the shares of the bins. To keep it
 * finite, an empty bin counts as half an event, or as half the other period's share if that is less.
 */
export function psiOf(bins: readonly Cell[]): number {
  const total = totalOf(bins);
  return sumOf(bins, (bin) => {
    const [reference, current] = [bin.reference / total.reference, bin.current / total.current];
    const r = reference || Math.min(0.5 / total.reference, current / 2);
    const c = current || Math.min(0.5 / total.current, reference / 2);
    return (c - r) * Math.log(c / r);
  });
}

/** The Kolmogorov–Smirnov distance: the widest gap between the two cumulative shares. */
export function ksOf(cells: readonly Cell[]): number | null {
  const total = totalOf(cells);
  if (total.reference === 0 || total.current === 0) return null;
  let [reference, current, widest] = [0, 0, 0];
  for (const cell of cells) {
    [reference, current] = [reference + cell.reference, current + cell.current];
    widest = Math.max(widest, Math.abs(reference / total.reference - current / total.current));
  }
  return widest;
}
