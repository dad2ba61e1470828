import { clamp } from '../shared/cuts.ts';
import { NO_POINT } from '../shared/tally.ts';
import { chanceOfGap, type DayCount, pooled, shareOf } from '../stats/daily-shares.ts';
import {
  binsOf,
  type Cell,
  cellsOf,
  type Histogram,
  ksOf,
  type Periods,
  type PointCell,
  psiOf,
  totalOf,
} from './cells.ts';
import { holds, type Part, partsOf, UNSCORED } from './parts.ts';
import { type Kind, MIN_EVENTS } from './status.ts';

/** A part's share of each period. */
export interface Finding extends Part, Cell {
  /** Allows for the number of parts that were looked at. */
  readonly p_value: number;
}

/** All that is kept of two periods, which is much less than their tallies by day. */
export interface Comparison {
  readonly cells: readonly PointCell[];
  readonly referenceDays: number;
  readonly findings: readonly Finding[];
  readonly psi: number | null;
  readonly ks: number | null;
  readonly p_value: number | null;
}

export function compare(periods: Periods, kind: Kind): Comparison {
  const cells = cellsOf(periods);
  const [reference, current] = [byDay(periods.reference), byDay(periods.current)];
  const unjudged = { cells, referenceDays: reference.length, findings: [], p_value: null };
  const total = totalOf(cells);
  const fewer = Math.min(total.reference, total.current);
  if (fewer === 0) return { ...unjudged, psi: null, ks: null };

  const scored = cells.filter(({ point }) => point !== NO_POINT);
  const unscored = cells.filter(({ point }) => point === NO_POINT);
  const bins = binsOf(scored, clamp(Math.floor(fewer / 10), 2, 10));
  const measured = { ...unjudged, psi: psiOf([...bins, ...unscored]), ks: ksOf(scored) };
  if (fewer < MIN_EVENTS) return measured;

  // A policy's threats may be at either end.
  const parts = partsOf(scored, bins, kind === 'policy' ? ['above', 'below'] : ['above']);
  if (unscored.length > 0) parts.push(UNSCORED);
  const findings = parts.map((part) => {
    const [was, is] = [countsIn(reference, part), countsIn(current, part)];
    const p_value = Math.min(1, chanceOfGap(was, is) * parts.length);
    return { ...part, reference: shareOf(pooled(was)), current: shareOf(pooled(is)), p_value };
  });
  return { ...measured, findings, p_value: Math.min(1, ...findings.map((one) => one.p_value)) };
}

type Days = readonly (readonly [day: number, rows: Histogram])[];

function byDay(histogram: Histogram): Days {
  const days = new Map<number, Histogram[0][]>();
  for (const row of histogram) {
    if (row.events <= 0) continue;
    const rows = days.get(row.day) ?? [];
    if (rows.push(row) === 1) days.set(row.day, rows);
  }
  return [...days];
}

function countsIn(days: Days, part: Part): DayCount[] {
  return days.flatMap(([day, rows]) => {
    const count = { day, hits: 0, events: 0 };
    for (const { point, events } of rows) {
      const isHit = holds(part, point);
      if (isHit !== undefined) count.events += events;
      if (isHit) count.hits += events;
    }
    return count.events > 0 ? count : [];
  });
}
