export const CHANGE_TYPES = [
  'calibration.changed',
  'policy.activated',
  'calibrator.activated',
  'attack.detected',
  'drift.changed',
] as const;
export type ChangeType = (typeof CHANGE_TYPES)[number];

export const KEPT_DAYS = 7;
