import { studentTails } from './student.ts';
import { sum, sumOf } from './sum.ts';

/** Compares a share between two periods, where the events of a day may have something in common. */

export interface Count {
  readonly hits: number;
  readonly events: number;
}

export interface DayCount extends Count {
  readonly day: number;
}

/** Fewer days say next to nothing of how days differ. */
export const MIN_DAYS = 3;
const WEEK = 7;
const MAX_ROUNDS = 20;

export function pooled(counts: readonly Count[]): Count {
  return { hits: sumOf(counts, ({ hits }) => hits), events: sumOf(counts, ({ events }) => events) };
}

export function shareOf({ hits, events }: Count): number {
  return hits / events;
}

/**
 * The chance of shares this far apart, were the current days like the reference days: the
 * likelihood-ratio statistic over the design effect, as Student's t. Every day must have events.
 */
export function chanceOfGap(reference: readonly DayCount[], current: readonly DayCount[]): number {
  const [was, is] = [pooled(reference), pooled(current)];
  const overall = spreadOf([reference]);
  // A weekly rhythm cancels as far as both periods have the same mix of weekdays. To tell it from
  // the rest takes each weekday about twice.
  const weekdays = byWeekday(reference);
  const alike = spreadOf(weekdays);
  const daily = alike.degrees >= WEEK ? alike : overall;
  const weekly = Math.max(0, overall.correlation - daily.correlation);

  const unevenness = (days: readonly Count[], of: Count): number =>
    sumOf(days, ({ events }) => events * (events - 1)) / of.events ** 2;
  const imbalance = byWeekday(current).map(
    (days, i) =>
      (pooled(days).events / is.events - pooled(weekdays[i] ?? []).events / was.events) ** 2,
  );
  const ofEvents = 1 / was.events + 1 / is.events;
  const ofDays =
    daily.correlation * (unevenness(reference, was) + unevenness(current, is)) +
    weekly * sum(imbalance);
  const t = Math.sqrt(gOf(was, is) / (1 + ofDays / ofEvents));
  if (reference.length < MIN_DAYS) return studentTails(t, Infinity);
  // The events' part of the variance is known, not estimated. That counts as up to a week of
  // further days, without which a short reference could show nothing at all.
  return studentTails(t, daily.degrees + (WEEK * ofEvents) / (ofEvents + ofDays));
}

function byWeekday(days: readonly DayCount[]): DayCount[][] {
  return Array.from({ length: WEEK }, (_, i) => days.filter(({ day }) => (day - i) % WEEK === 0));
}

/**
 * The correlation between two events of one day that accounts for how the days of each group
 * differ: at it, Pearson's statistic equals its degrees. Weights level off with a day's size, so
 * neither a very busy day nor a nearly empty one decides it.
 */
function spreadOf(groups: readonly (readonly Count[])[]): { correlation: number; degrees: number } {
  const degrees = sumOf(groups, (days) => Math.max(0, days.length - 1));
  const share = shareOf(pooled(groups.flat()));
  const variance = share * (1 - share);
  let correlation = 0;
  if (degrees < MIN_DAYS - 1 || variance === 0) return { correlation, degrees };

  const weightOf = ({ events }: Count): number => events / (1 + correlation * (events - 1));
  for (let round = 0; round < MAX_ROUNDS; round++) {
    let [pearson, slope] = [0, 0];
    for (const days of groups) {
      const mean = sumOf(days, (day) => weightOf(day) * shareOf(day)) / sumOf(days, weightOf);
      for (const day of days) {
        const term = (weightOf(day) * (shareOf(day) - mean) ** 2) / variance;
        pearson += term;
        slope += term * weightOf(day) * (1 - 1 / day.events);
      }
    }
    if (pearson < degrees * 1.0001 || slope === 0 || correlation === 1) break;
    // Newton's step on 1 / pearson, which is a straight line where days are of one size.
    correlation = Math.min(1, correlation + ((pearson / degrees - 1) * pearson) / slope);
  }
  return { correlation, degrees };
}

/** The likelihood-ratio statistic. Pearson's would take one event of a rare kind for a sure sign. */
function gOf(...counts: Count[]): number {
  const share = shareOf(pooled(counts));
  const term = (seen: number, expected: number): number => seen && seen * Math.log(seen / expected);
  const half = sumOf(
    counts,
    ({ hits, events }) => term(hits, events * share) + term(events - hits, events * (1 - share)),
  );
  return Math.max(0, 2 * half);
}
