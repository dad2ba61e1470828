import type { Cuts } from './thresholds.ts';

/** What a strategy makes of one feedback. */
export interface Move {
  readonly exact: Cuts;
  readonly reason: string;
}

/**
 * Drops binary noise, which would otherwise decide halves: 0.1 added five times to 32 must be
 * published as 33, whichever side of 32.5 the floating-point sum falls on.
 */
export function snap(value: number): number {
  return Math.round(value * 1e9) / 1e9;
}

/** Where the thresholds stand, and how far one feedback may take them. */
export interface DecayState {
  /** The thresholds with their fractions. */
  readonly exact: Cuts;
  /** Each threshold's last value set by hand, reset or rollback. */
  readonly anchors: Cuts;
  readonly decay_factor: number;
  readonly max_drift: number;
}
