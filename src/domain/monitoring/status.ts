/** Least alarming first. */
export const DRIFT_STATUSES = ['insufficient_data', 'ok', 'warning', 'drift'] as const;
export type DriftStatus = (typeof DRIFT_STATUSES)[number];

export function worstOf(statuses: readonly DriftStatus[]): DriftStatus {
  return DRIFT_STATUSES.findLast((status) => statuses.includes(status)) ?? 'insufficient_data';
}

export function isAlarm({ status }: { readonly status: DriftStatus }): boolean {
  return status === 'warning' || status === 'drift';
}

export type Kind = 'policy' | 'calibration';

export interface DriftReading {
  readonly kind: Kind;
  readonly name: string;
  readonly status: DriftStatus;
}

/** The fewest events in each period for which a shift is judged. */
export const MIN_EVENTS = 30;
