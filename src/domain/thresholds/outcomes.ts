import { POINTS } from '../shared/scale.ts';
import type { Counts } from '../shared/tally.ts';
import { isAlert, type Level } from './thresholds.ts';

/** What an event with no feedback means: that its level was right, or nothing. */
export const UNREVIEWED = ['correct', 'unknown'] as const;
export type Unreviewed = (typeof UNREVIEWED)[number];

/**
 * People volunteer misses far more often than quiet events that were right, so reviewed quiet
 * events look worse than they are. Audited ones are a fair sample, and count for more. The unbiased
 * weight, 1 / `audit_rate`, would let a few of them decide everything.
 */
const AUDIT_WEIGHT = 4;

export function auditWeight(unreviewed: Unreviewed): number {
  return unreviewed === 'unknown' ? AUDIT_WEIGHT : 1;
}

export interface LevelTally extends Counts {
  readonly level: Level;
}

export interface PointTally extends LevelTally {
  readonly point: number;
}

export interface Outcomes {
  readonly threats: number;
  readonly benign: number;
  /** Events with no feedback, whether or not they are presumed to be one of the above. */
  readonly unreviewed: number;
  /** Events that feedback showed to be on the wrong side of the alert line. */
  readonly mistakes: number;
}

export function outcomesOf(tally: LevelTally, unreviewed: Unreviewed): Outcomes {
  const open = tally.events - tally.threats - tally.benign;
  const presumed = unreviewed === 'correct' ? open : 0;
  const alert = isAlert(tally.level);
  return {
    threats: tally.threats + (alert ? presumed : 0),
    benign: tally.benign + (alert ? 0 : presumed),
    unreviewed: open,
    mistakes: alert ? tally.benign : tally.threats,
  };
}

/** How much speaks for a threat, and against one, at each score point. */
export interface Evidence {
  readonly threats: readonly number[];
  readonly benign: readonly number[];
  /** The weight of the reported mistakes within it. */
  readonly mistakes: number;
  /** The number of feedbacks that it rests on, and of those that report a miss. */
  readonly reports: number;
  readonly misses: number;
}

export function evidenceOf(tallies: readonly PointTally[], unreviewed: Unreviewed): Evidence {
  const extra = auditWeight(unreviewed) - 1;
  const threats = Array<number>(POINTS).fill(0);
  const benign = Array<number>(POINTS).fill(0);
  let mistakes = 0;
  let reports = 0;
  let misses = 0;
  for (const tally of tallies) {
    const { point } = tally;
    const outcomes = outcomesOf(tally, unreviewed);
    threats[point] = (threats[point] ?? 0) + outcomes.threats + extra * tally.audited_threats;
    benign[point] = (benign[point] ?? 0) + outcomes.benign + extra * tally.audited_benign;
    mistakes += outcomes.mistakes;
    reports += tally.threats + tally.benign;
    if (!isAlert(tally.level)) misses += tally.threats;
  }
  return { threats, benign, mistakes, reports, misses };
}
