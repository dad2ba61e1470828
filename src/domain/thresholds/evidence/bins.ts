import { MAX_SCORE, POINTS } from '../../shared/scale.ts';
import { sumOf } from '../../stats/sum.ts';
import type { Channel, Channels } from './channel.ts';
import { perPoint } from './evidence.ts';

/** Curves are fitted on the log-odds of the score, to bins of points near the line. */

/** Reports are weighed by a Gaussian of this many points, so the curve need only hold nearby. */
const NEARBY = 25;

/** A margin of about a point keeps the ends of the scale finite. */
export function logOdds(score: number): number {
  return Math.log((score + 1) / (MAX_SCORE + 1.5 - score));
}

export const PLACES = perPoint((point) => logOdds(point + 0.5));

export function nearness(point: number, near: number): number {
  return Math.exp(-0.5 * ((point - near) / NEARBY) ** 2);
}

/** Finer at the ends, where a point is a long way in log-odds. Each is a bin's first point. */
const startsBin = (point: number): boolean => point <= 6 || point >= 96 || point % 4 === 0;

/** Joins neighbouring points, weighed by their nearness, and leaves out bins that hold nothing. */
export function binsOf(channels: Channels, near: number): { places: number[]; binned: Channels } {
  const all = Object.values(channels);
  const trials = perPoint((point) => sumOf(all, (channel) => channel.trials[point] ?? 0));
  const groups: number[][] = [];
  for (let point = 0; point < POINTS; point++) {
    if (startsBin(point)) groups.push([]);
    if (trials[point]) groups.at(-1)?.push(point);
  }
  const bins = groups.filter((points) => points.length > 0);
  const weights = perPoint((point) => nearness(point, near));
  const join = (values: readonly number[]): number[] =>
    bins.map((points) => sumOf(points, (point) => (values[point] ?? 0) * (weights[point] ?? 0)));
  const totals = join(trials);
  const moments = join(trials.map((count, point) => count * (PLACES[point] ?? 0)));
  const binned = Object.entries(channels).map(([name, channel]): [string, Channel] => [
    name,
    { trials: join(channel.trials), reports: join(channel.reports) },
  ]);
  return {
    places: moments.map((moment, i) => moment / (totals[i] ?? 1)),
    binned: Object.fromEntries(binned),
  };
}
