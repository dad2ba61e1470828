import {
  below,
  countFrom,
  merged,
  nthHighest,
  pour,
  type Sketch,
  upperQuantile,
} from './sketch.ts';
import type { Summary } from './summary.ts';

/** Telling floods from the top of ordinary traffic. */

/** The share of ordinary observations that lie above Tn. */
export const TAIL = 0.005;

/** A client this far above all others is no mere heavy user. */
const FAR = 2.5;
/** When this share of the traffic is extreme, it is the new normal. */
const NEW_NORMAL = 0.25;

export interface Client {
  readonly name: string;
  readonly sketch: Sketch;
}

/** Each interval's values, less those of some clients. */
export function without(intervals: readonly Summary[], clients: readonly Client[]): Sketch[] {
  return intervals.map(({ suspects, rest }) => {
    const kept = suspects.filter(({ client }) => !clients.some(({ name }) => name === client));
    return merged([rest, ...kept.map(({ sketch }) => sketch)]);
  });
}

/** The clients that make the tail all but alone. There are none where there are only a few. */
export function dominant(intervals: readonly Summary[]): Client[] {
  if (intervals.every(({ rest }) => countFrom(rest) === 0)) return [];
  const own = new Map<string, Sketch>();
  for (const { client, sketch } of intervals.flatMap(({ suspects }) => suspects)) {
    own.set(client, pour(sketch, own.get(client) ?? {}));
  }

  // A large flood hides a smaller one, so the search repeats until it finds no more.
  for (const found: Client[] = []; ; ) {
    const all = merged(without(intervals, found));
    const total = countFrom(all);
    // Most have too few values in all, which is far quicker to see.
    const more = [...own]
      .filter(([, sketch]) => countFrom(sketch) >= halfTailOf(total - countFrom(sketch)))
      .filter(([, sketch]) => dominates(sketch, pour(sketch, { ...all }, -1)));
    if (more.length === 0) return found;
    for (const [name, sketch] of more) {
      found.push({ name, sketch });
      own.delete(name);
    }
  }
}

/** Whether a client would fill half the others' tail, and is there ten times as often as they. */
function dominates(own: Sketch, others: Sketch): boolean {
  const tn = upperQuantile(others, TAIL);
  const rateOf = (sketch: Sketch): number => countFrom(sketch, tn) / countFrom(sketch);
  return countFrom(own, tn) >= halfTailOf(countFrom(others)) && rateOf(own) >= 10 * rateOf(others);
}

function halfTailOf(count: number): number {
  return Math.max(3, (TAIL * count) / 2);
}

/**
 * Those of the dominant clients that stand far above everyone else. Heavy users come in all sizes,
 * with no such gap beneath them.
 */
export function detached(intervals: readonly Summary[], clients: readonly Client[]): Client[] {
  const enough = halfTailOf(countFrom(merged(without(intervals, clients))));
  const ranked = clients
    .map((client) => ({ ...client, level: nthHighest(client.sketch, enough) }))
    .sort((a, b) => b.level - a.level);
  const last = ranked.findLastIndex(({ level }, i) => {
    const others = merged(without(intervals, ranked.slice(0, i + 1)));
    return level >= FAR * Math.max(upperQuantile(others, TAIL), ranked[i + 1]?.level ?? 0, 1);
  });
  return ranked.slice(0, last + 1);
}

/** A flood from many addresses has no one client to leave out, but it crowds the values past Tx. */
export function withoutBurst(interval: Sketch, tx: number): Sketch {
  const [extreme, total] = [countFrom(interval, tx), countFrom(interval)];
  const isBurst = extreme >= halfTailOf(total) && extreme < NEW_NORMAL * total;
  return isBurst ? below(interval, tx) : interval;
}
