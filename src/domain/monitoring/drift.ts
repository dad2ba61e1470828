import { clamp } from '../shared/cuts.ts';
import { NO_POINT } from '../shared/tally.ts';
import { chiSquareTail } from '../stats/chi-square.ts';
import { sumOf } from '../stats/sum.ts';
import { DRIFT_STATUSES, type DriftStatus, MIN_EVENTS } from './status.ts';

const PSI = { warning: 0.1, drift: 0.25 };
/** The chance that a report raises any alarm when nothing has shifted. */
const FALSE_ALARM_RATE = 0.01;

/** Events by score point. A point may come more than once. */
export type Histogram = readonly { readonly point: number; readonly events: number }[];

export interface Periods {
  readonly reference: Histogram;
  readonly current: Histogram;
}

export interface Shift {
  readonly status: DriftStatus;
  readonly psi: number | null;
  readonly ks: number | null;
  readonly p_value: number | null;
}

interface Cell {
  reference: number;
  current: number;
}

/** Judges several comparisons together, so that more of them bring no more false alarms. */
export function shiftsOf(comparisons: readonly Periods[]): Shift[] {
  const measured = comparisons.map(measure);
  const level = FALSE_ALARM_RATE / measured.filter(({ p_value }) => p_value !== null).length;
  return measured.map(({ psi, ks, p_value }) => {
    if (psi === null || p_value === null) return { status: 'insufficient_data', psi, ks, p_value };
    const status =
      p_value > level || psi < PSI.warning ? 'ok' : psi < PSI.drift ? 'warning' : 'drift';
    return { status, psi, ks, p_value };
  });
}

export function worstOf(shifts: readonly Shift[]): DriftStatus {
  const isMet = (status: DriftStatus): boolean => shifts.some((shift) => shift.status === status);
  return DRIFT_STATUSES.findLast(isMet) ?? 'insufficient_data';
}

function measure(periods: Periods): Omit<Shift, 'status'> {
  const byPoint = new Map<number, Cell>();
  for (const period of ['reference', 'current'] as const) {
    for (const { point, events } of periods[period]) {
      const cell = byPoint.get(point) ?? { reference: 0, current: 0 };
      cell[period] += events;
      if (events > 0) byPoint.set(point, cell);
    }
  }
  const { reference, current } = totalOf([...byPoint.values()]);
  const fewer = Math.min(reference, current);
  if (fewer === 0) return { psi: null, ks: null, p_value: null };

  const points = [...byPoint].sort(([a], [b]) => a - b);
  const scored = points.flatMap(([point, cell]) => (point === NO_POINT ? [] : cell));
  const unscored = byPoint.get(NO_POINT) ?? [];
  const bins = binsOf(scored, clamp(Math.floor(fewer / 10), 2, 10)).concat(unscored);
  return { psi: psiOf(bins), ks: ksOf(scored), p_value: fewer < MIN_EVENTS ? null : gTest(bins) };
}

function totalOf(cells: readonly Cell[]): Cell {
  return {
    reference: sumOf(cells, (cell) => cell.reference),
    current: sumOf(cells, (cell) => cell.current),
  };
}

/**
 * About `wanted` bins of equal weight over both periods together. A point that fills a bin by
 * itself has one to itself, or it would hide a shift to its neighbours.
 */
function binsOf(cells: readonly Cell[], wanted: number): Cell[] {
  const weight = ({ reference, current }: Cell): number => reference + current;
  const size = weight(totalOf(cells)) / wanted;
  const bins: Cell[][] = [];
  let [seen, open] = [0, -1];
  for (const cell of cells) {
    const index = weight(cell) >= size ? Number.NaN : Math.floor((seen + weight(cell) / 2) / size);
    if (index !== open) bins.push([]);
    bins.at(-1)?.push(cell);
    [seen, open] = [seen + weight(cell), index];
  }
  return bins.map(totalOf);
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
function ksOf(cells: readonly Cell[]): number | null {
  const total = totalOf(cells);
  if (total.reference === 0 || total.current === 0) return null;
  let [reference, current, widest] = [0, 0, 0];
  for (const cell of cells) {
    [reference, current] = [reference + cell.reference, current + cell.current];
    widest = Math.max(widest, Math.abs(reference / total.reference - current / total.current));
  }
  return widest;
}

/** The likelihood-ratio test. Pearson's would take one event in a rare bin for a sure sign. */
function gTest(bins: readonly Cell[]): number {
  if (bins.length === 1) return 1;
  const total = totalOf(bins);
  const g = sumOf(bins, (bin) => {
    const pooled = (bin.reference + bin.current) / (total.reference + total.current);
    const term = (seen: number, of: number): number =>
      seen && seen * Math.log(seen / (of * pooled));
    return 2 * (term(bin.reference, total.reference) + term(bin.current, total.current));
  });
  return chiSquareTail(g, bins.length - 1);
}
