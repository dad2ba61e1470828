/** Least alarming first. */
export const DRIFT_STATUSES = ['insufficient_data', 'ok', 'warning', 'drift'] as const;
export type DriftStatus = (typeof DRIFT_STATUSES)[number];

export interface DriftReading {
  readonly kind: 'policy' | 'calibration';
  readonly name: string;
  readonly status: DriftStatus;
}

/** The fewest events in each period for which a shift is judged. */
export const MIN_EVENTS = 30;
