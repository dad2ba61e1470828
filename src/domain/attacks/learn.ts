import { clamp } from '../shared/cuts.ts';
import { nextUp } from '../stats/next-up.ts';
import { detached, dominant, TAIL, without, withoutBurst } from './floods.ts';
import { shareWithPeaks } from './panel.ts';
import { countFrom, merged, type Sketch, upperQuantile } from './sketch.ts';
import type { Summary } from './summary.ts';
import { learnable, MIN_GAP, movedTo, type Pair, tidy } from './thresholds.ts';
import type { VariableSpec } from './types.ts';

/**
 * Tn is the 99.5th percentile of recent traffic. Flagged observations count like any other, since
 * leaving them out would lower Tn a little at every update. Only floods are left out.
 */

const EXTREME_TAIL = 0.0005;

/** What a variable needs for its first Tn. */
export const MIN_OBSERVATIONS = 100;
const INTERVALS = 7;
const MAX_STEP = 0.25;

/** Thresholds are stuck when this share of the values is above Tx, in so many recent intervals, for this share of the clients. */
const STUCK = { values: 0.02, intervals: 3, clients: 1 / 3 };

/** The last seven intervals, newest first; or more, where those are too thin to have a tail. */
export function recentOf<One extends Summary>(intervals: readonly One[]): One[] {
  let held = 0;
  return intervals.filter(({ count }, age) => {
    held += count;
    return age < INTERVALS || held - count < 1 / TAIL;
  });
}

export function firstPair(training: Summary, spec: VariableSpec): Pair {
  return pairOf(merged(without([training], detached([training], dominant([training])))), spec);
}

/**
 * After quiet training, peaks that recur look like floods, which would never raise Tn. So where
 * they are the way of many clients, and not of a few among them, both thresholds are learned anew.
 */
export function relearnedPair(pair: Pair, recent: readonly Summary[], spec: VariableSpec): Pair {
  if (!recent.some(({ panel = [] }) => panel.some(([, , peaks]) => peaks > 0))) return pair;
  const traffic = without(recent, dominant(recent));
  const peaked = recent.slice(0, INTERVALS).filter((_, age) => {
    const values = traffic[age] as Sketch;
    return countFrom(values, nextUp(pair.tx)) > STUCK.values * countFrom(values);
  });
  const panels = peaked.map(({ panel = [] }) => panel);
  const isStuck =
    peaked.length >= STUCK.intervals && shareWithPeaks(panels, STUCK.values) > STUCK.clients;
  const anew = isStuck ? pairOf(merged(traffic), spec) : pair;
  return anew.tx > pair.tx ? anew : pair;
}

/** The gap reaches to the 99.95th percentile, but is from a third of Tn to twice Tn. */
function pairOf(traffic: Sketch, spec: VariableSpec): Pair {
  const tn = learnable(upperQuantile(traffic, TAIL), spec);
  const gap = clamp(upperQuantile(traffic, EXTREME_TAIL) - tn, tn / 3, 2 * tn);
  return { tn, tx: tidy(tn + Math.max(Math.ceil(gap), MIN_GAP)) };
}

/**
 * What might be a flood cannot raise Tn. But it might as well be the heaviest users, so it still
 * keeps Tn from falling: otherwise each in turn would come to look like a flood.
 */
export function renewedPair(pair: Pair, recent: readonly Summary[], spec: VariableSpec): Pair {
  const doubtful = dominant(recent);
  const beyondDoubt = without(recent, doubtful).map((one) => withoutBurst(one, pair.tx));
  const least = upperQuantile(merged(beyondDoubt), TAIL);
  const most = upperQuantile(merged(without(recent, detached(recent, doubtful))), TAIL);
  return movedTo(toward(learnable(clamp(pair.tn, least, most), spec), pair.tn), pair);
}

/** A step that is cut short ends on a whole number, where one is in reach. */
function toward(target: number, tn: number): number {
  const step = MAX_STEP * Math.max(tn, 1);
  if (Math.abs(target - tn) <= step) return target;
  const sign = Math.sign(target - tn);
  const whole = sign * Math.floor(sign * tn + step);
  return Math.sign(whole - tn) === sign ? Math.abs(whole) : tidy(tn + sign * step);
}
