import { clamp } from '../../shared/cuts.ts';
import { MAX_SCORE } from '../../shared/scale.ts';
import { sum } from '../../stats/sum.ts';
import { inOrder } from '../move.ts';
import { type Cuts, mapCuts } from '../thresholds.ts';
import type { Chances } from './channel.ts';
import { BENIGN, type Evidence, joined, THREATS } from './evidence.ts';

export interface Standing {
  readonly exact: Cuts;
  readonly anchors: Cuts;
  readonly miss_cost: number;
}

/**
 * The cheapest cut for a miss cost c lies where the odds of a threat are 1 / c. So a quarter of the
 * odds at the alert line, and four times them, are the cheapest cuts for 4c and c / 4.
 */
const COST_FACTORS: Cuts = [4, 1, 1 / 4];

/** How far each report can take a target from the threshold's last value set by hand. */
const POINTS_PER_REPORT = 5;

/** A small segment has not yet had every score that it will, so each point counts for a little. */
const UNSEEN = 0.1;

/** Costs this close are a tie: sums of faded weights are not exact. */
const TIE = 1e-9;

/** Where the thresholds belong, given the chance of a threat at each point. */
export function targetsOf(evidence: Evidence, chances: Chances, standing: Standing): Cuts {
  const [threats, benign] = [joined(evidence, ...THREATS), joined(evidence, ...BENIGN)];
  const events = joined(evidence, 'alerts', 'quiet').map((held, point) =>
    Math.max(held, (threats[point] ?? 0) + (benign[point] ?? 0)),
  );
  return inOrder(
    mapCuts((index) => {
      const [current, anchor] = [standing.exact[index], standing.anchors[index]];
      const missCost = standing.miss_cost * COST_FACTORS[index];
      const cheapest = cheapestCut(events, chances, missCost, Math.round(current));
      if (cheapest === Math.round(current)) return current;

      // Only what the anchor gets wrong argues for leaving it, and a few reports argue only so far.
      const against = sum(cheapest > current ? benign.slice(anchor) : threats.slice(0, anchor));
      return withinReach(cheapest, anchor, current, against);
    }),
  );
}

/** How far the cheapest cuts for a segment's `events` lie from where the `shared` chances put them. */
export function offsetsOf(
  events: readonly number[],
  own: Chances,
  shared: Chances,
  { exact, miss_cost }: Standing,
): Cuts {
  const spread = events.map((held) => held + UNSEEN);
  return mapCuts((index) => {
    const cutFor = (chances: Chances): number =>
      cheapestCut(spread, chances, miss_cost * COST_FACTORS[index], Math.round(exact[index]));
    return cutFor(own) - cutFor(shared);
  });
}

export function withinReach(
  target: number,
  anchor: number,
  current: number,
  reports: number,
): number {
  const reach = POINTS_PER_REPORT * reports;
  return clamp(target, Math.min(anchor - reach, current), Math.max(anchor + reach, current));
}

/** The cut with the least false alarms + `missCost` × misses; of equals, the nearest to `current`. */
function cheapestCut(
  events: readonly number[],
  chances: Chances,
  missCost: number,
  current: number,
): number {
  let [best, bestCost, cost] = [0, 0, 0];
  for (let cut = 1; cut <= MAX_SCORE; cut++) {
    // Raising the cut past a point turns its threats into misses, and ends its false alarms.
    const chance = chances[cut - 1] ?? 0;
    cost += (events[cut - 1] ?? 0) * (missCost * chance - (1 - chance));
    const isNearer = Math.abs(cut - current) < Math.abs(best - current);
    if (cost < bestCost - TIE || (cost <= bestCost + TIE && isNearer)) {
      best = cut;
      bestCost = cost;
    }
  }
  return best;
}
