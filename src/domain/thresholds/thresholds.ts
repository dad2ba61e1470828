import { bandOf, firstOutOfOrder } from '../shared/cuts.ts';
import { invalid } from '../shared/refusal.ts';

export const LEVELS = ['low', 'medium', 'high', 'critical'] as const;
export type Level = (typeof LEVELS)[number];

export const THRESHOLD_NAMES = ['low_threshold', 'medium_threshold', 'high_threshold'] as const;
export type ThresholdName = (typeof THRESHOLD_NAMES)[number];

/** The published thresholds: whole numbers from 0 to 100, in strict order. */
export type Thresholds = Readonly<Record<ThresholdName, number>>;

/** The three thresholds by position, lowest first. These may hold fractions. */
export type Cuts = readonly [low: number, medium: number, high: number];
export type CutIndex = 0 | 1 | 2;

export function mapCuts(value: (index: CutIndex) => number): Cuts {
  return [value(0), value(1), value(2)];
}

export function cutsOf(thresholds: Thresholds): Cuts {
  return [thresholds.low_threshold, thresholds.medium_threshold, thresholds.high_threshold];
}

/** Rounds halves up: 32.5 is published as 33. */
export function publish([low, medium, high]: Cuts): Thresholds {
  return {
    low_threshold: Math.round(low),
    medium_threshold: Math.round(medium),
    high_threshold: Math.round(high),
  };
}

export function sameThresholds(a: Thresholds, b: Thresholds): boolean {
  return THRESHOLD_NAMES.every((name) => a[name] === b[name]);
}

/** Lays the given thresholds over the current ones. Order is judged on the result. */
export function mergeThresholds(current: Thresholds, given: Partial<Thresholds>): Thresholds {
  const cuts = mapCuts((i) => given[THRESHOLD_NAMES[i]] ?? current[THRESHOLD_NAMES[i]]);
  const index = firstOutOfOrder(cuts);
  if (index === undefined) return publish(cuts);
  throw invalid(`${THRESHOLD_NAMES[index]}`, `must be less than ${THRESHOLD_NAMES[index + 1]}`);
}

export function levelOf(thresholds: Thresholds, score: number): Level {
  return LEVELS[bandOf(cutsOf(thresholds), score)] ?? 'critical';
}

/** High and critical are alerts, which makes `medium_threshold` the alert line. */
export function isAlert(level: Level): boolean {
  return level === 'high' || level === 'critical';
}
