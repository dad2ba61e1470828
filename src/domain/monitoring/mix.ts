import { sumOf } from '../stats/sum.ts';
import { type Cell, type PointCell, totalOf } from './cells.ts';
import type { Finding } from './compare.ts';
import { holds } from './parts.ts';
import { MIN_EVENTS } from './status.ts';

/** The most of a shift that may be found within the segments, for it to be put down to their mix. */
const MOST_WITHIN = 1 / 3;

/** A segment's share of the events of each period. */
export interface Mover extends Cell {
  readonly value: string;
}

/**
 * The segment whose share of the events moved most, if the mix of segments accounts for a finding
 * about the whole. That none has an alarm of its own would not show it: each may be too small.
 */
export function moverOf(
  finding: Finding,
  whole: readonly PointCell[],
  segments: readonly { readonly value: string; readonly cells: readonly PointCell[] }[],
): Mover | undefined {
  const countsOf = (cells: readonly PointCell[]) => ({
    hits: totalOf(cells.filter(({ point }) => holds(finding, point))),
    events: totalOf(cells.filter(({ point }) => holds(finding, point) !== undefined)),
  });
  const all = countsOf(whole);
  const named = segments.map(({ cells }) => countsOf(cells));
  const restOf = (field: keyof typeof all): Cell => {
    const { reference, current } = totalOf(named.map((counts) => counts[field]));
    return { reference: all[field].reference - reference, current: all[field].current - current };
  };
  const inBoth = [...named, { hits: restOf('hits'), events: restOf('events') }].filter(
    ({ events }) => events.reference > 0 && events.current > 0,
  );
  const compared = totalOf(inBoth.map(({ events }) => events));
  if (Math.min(compared.reference, compared.current) < MIN_EVENTS) return undefined;
  const excess = sumOf(
    inBoth,
    ({ hits, events }) => hits.current - (events.current * hits.reference) / events.reference,
  );
  const within = excess / compared.current / (finding.current - finding.reference);
  if (Math.abs(within) > MOST_WITHIN) return undefined;

  const total = totalOf(whole);
  const movers = segments.map(({ value, cells }) => {
    const { reference, current } = totalOf(cells);
    return { value, reference: reference / total.reference, current: current / total.current };
  });
  // Of two that trade places, the one that grew.
  const moveOf = ({ reference, current }: Cell): number =>
    Math.abs(current - reference) + (current > reference ? 1e-9 : 0);
  return movers.sort((a, b) => moveOf(b) - moveOf(a))[0];
}
