import { clamp } from '../cuts.ts';
import { below, countFrom, merged, pour, type Sketch, upperQuantile } from './sketch.ts';
import type { Summary } from './summary.ts';
import { learnable, MIN_GAP, movedTo, type Pair, tidy } from './thresholds.ts';
import type { VariableSpec } from './types.ts';

/**
 * Tn is the 99.5th percentile of recent traffic. Flagged observations count like any other, since
 * leaving them out would lower Tn a little at every update. Only floods are left out.
 */
const TAIL = 0.005;
const EXTREME_TAIL = 0.0005;

/** What a variable needs for its first Tn. */
export const MIN_OBSERVATIONS = 100;
const INTERVALS = 7;
const MAX_STEP = 0.25;

/** The last seven intervals, newest first; or more, where those are too thin to have a tail. */
export function recentOf(intervals: readonly Summary[]): Summary[] {
  let held = 0;
  return intervals.filter(({ count }, age) => {
    held += count;
    return age < INTERVALS || held - count < 1 / TAIL;
  });
}

/** The gap reaches to the 99.95th percentile, but is from a third of Tn to twice Tn. */
export function firstPair(training: Summary, spec: VariableSpec): Pair {
  const traffic = merged(withoutFlooders([training]));
  const tn = learnable(upperQuantile(traffic, TAIL), spec);
  const gap = clamp(upperQuantile(traffic, EXTREME_TAIL) - tn, tn / 3, 2 * tn);
  return { tn, tx: tidy(tn + Math.max(Math.ceil(gap), MIN_GAP)) };
}

export function renewedPair(pair: Pair, recent: readonly Summary[], spec: VariableSpec): Pair {
  const traffic = merged(withoutFlooders(recent).map((one) => withoutBursts(one, pair)));
  const target = learnable(upperQuantile(traffic, TAIL), spec);
  return movedTo(toward(target, pair.tn), pair);
}

/** A step that is cut short ends on a whole number, where one is in reach. */
function toward(target: number, tn: number): number {
  const step = MAX_STEP * Math.max(tn, 1);
  if (Math.abs(target - tn) <= step) return target;
  const sign = Math.sign(target - tn);
  const whole = sign * Math.floor(sign * tn + step);
  return Math.sign(whole - tn) === sign ? Math.abs(whole) : tidy(tn + sign * step);
}

/** Each interval's values, less those of the clients that flood, where there are many clients. */
function withoutFlooders(intervals: readonly Summary[]): Sketch[] {
  const sketchOf = ({ suspects }: Summary, holds: (client: string) => boolean): Sketch =>
    merged(suspects.filter(({ client }) => holds(client)).map(({ sketch }) => sketch));
  const flooders = new Set<string>();
  const kept = (): Sketch[] =>
    intervals.map((one) =>
      pour(
        one.rest,
        sketchOf(one, (client) => !flooders.has(client)),
      ),
    );
  if (intervals.every(({ rest }) => countFrom(rest) === 0)) return kept();

  const clients = new Set(intervals.flatMap(({ suspects }) => suspects.map((one) => one.client)));
  const own = [...clients].map((client) => ({
    client,
    sketch: merged(intervals.map((one) => sketchOf(one, (other) => other === client))),
  }));
  // A large flood hides a smaller one, so the search repeats until it finds no more.
  for (;;) {
    const all = merged(kept());
    const found = own.filter(
      ({ client, sketch }) => !flooders.has(client) && floods(sketch, pour(sketch, { ...all }, -1)),
    );
    if (found.length === 0) return kept();
    for (const { client } of found) flooders.add(client);
  }
}

/** Whether one client would fill half the others' tail, and is there ten times as often as they. */
function floods(own: Sketch, others: Sketch): boolean {
  const tn = upperQuantile(others, TAIL);
  const hits = countFrom(own, tn);
  const rateOf = (sketch: Sketch): number => countFrom(sketch, tn) / countFrom(sketch);
  return hits >= Math.max(3, (TAIL * countFrom(others)) / 2) && rateOf(own) >= 10 * rateOf(others);
}

/**
 * A flood from ever new addresses has no one client to leave out. So values from three times Tx up
 * are dropped once they would fill half the tail, unless they are most of the traffic: a new normal.
 */
function withoutBursts(interval: Sketch, { tx }: Pair): Sketch {
  const share = countFrom(interval, 3 * tx) / countFrom(interval);
  return share > TAIL / 2 && share < 0.5 ? below(interval, 3 * tx) : interval;
}
