import { DAY_MS } from '../shared/time.ts';
import { MIN_OBSERVATIONS } from './learn.ts';

const HOUR_MS = 3_600_000;

/** In hours. */
export interface Schedule {
  readonly attack_initial_training: number;
  readonly attack_update_interval: number;
}

export const DEFAULT_SCHEDULE: Schedule = {
  attack_initial_training: 24,
  attack_update_interval: 24,
};

/** An API's progress, in the observations' own time. */
export interface Clock {
  readonly first: number;
  readonly latest: number;
  readonly observations: number;
  /** Null during training. */
  readonly updated: number | null;
}

/** When training is to end, or the next update is to come. */
export function nextUpdate({ first, updated }: Clock, schedule: Schedule): number {
  return updated === null
    ? first + Math.round(schedule.attack_initial_training * HOUR_MS)
    : updated + Math.round(schedule.attack_update_interval * HOUR_MS);
}

/**
 * The time of the update that is due by `time`, if one is. Intervals with no traffic pass as one.
 * Training that had to wait for observations ends with the one that completed them.
 */
export function dueUpdate(clock: Clock, schedule: Schedule, time: number): number | undefined {
  const next = nextUpdate(clock, schedule);
  if (time < next) return undefined;
  if (clock.updated !== null) return time - ((time - next) % (next - clock.updated));
  return clock.observations >= MIN_OBSERVATIONS ? Math.max(next, clock.latest) : undefined;
}

/** A wrong time zone is forgiven. A wrong year would put off every later update. */
export function latestAllowed(now: number): number {
  return now + DAY_MS;
}
