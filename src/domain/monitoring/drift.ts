import type { Comparison } from './compare.ts';
import { moverOf } from './mix.ts';
import { mixReasonOf, reasonOf, segmentReasonOf } from './reasons.ts';
import { type DriftStatus, isAlarm, type Kind, worstOf } from './status.ts';
import { verdictOf } from './verdict.ts';

/** The chance that a report raises any alarm when nothing has shifted. */
const FALSE_ALARM_RATE = 0.01;

export interface Shift extends Pick<Comparison, 'psi' | 'ks' | 'p_value'> {
  readonly status: DriftStatus;
  readonly reason: string;
}

export interface Drift extends Shift {
  readonly segments: readonly (Shift & { readonly value: string })[];
}

/**
 * Judges the whole and its segments together, so that more of them bring no more false alarms.
 * The status of the whole is the worst of all.
 */
export function driftOf(
  whole: Comparison,
  parts: readonly (Comparison & { readonly value: string })[],
  kind: Kind,
): Drift {
  const level = FALSE_ALARM_RATE / [whole, ...parts].filter((one) => one.p_value !== null).length;
  function shiftOf(comparison: Comparison, verdict = verdictOf(comparison, level)): Shift {
    const { psi, ks, p_value } = comparison;
    const reason = reasonOf(verdict, comparison, kind);
    return { status: verdict.status, reason, psi, ks, p_value };
  }
  const verdict = verdictOf(whole, level);
  const own = shiftOf(whole, verdict);
  const segments = parts.map((part) => ({ value: part.value, ...shiftOf(part) }));
  const status = worstOf([own, ...segments].map((shift) => shift.status));

  const alarmed = segments.filter(isAlarm);
  const worst = status !== own.status && alarmed.find((segment) => segment.status === status);
  const mover =
    alarmed.length === 0 && 'finding' in verdict && moverOf(verdict.finding, whole.cells, parts);
  let { reason } = own;
  if (worst) reason = segmentReasonOf(worst.value, alarmed.length - 1, worst.reason);
  if (mover) reason = mixReasonOf(mover, reason);
  return { ...own, status, reason, segments };
}
