import { clamp } from '../shared/cuts.ts';
import { detached, dominant, TAIL, without, withoutBurst } from './floods.ts';
import { merged, upperQuantile } from './sketch.ts';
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
  const traffic = merged(without([training], detached([training], dominant([training]))));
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
