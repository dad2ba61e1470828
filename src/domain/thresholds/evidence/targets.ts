import { clamp } from '../../shared/cuts.ts';
import { MAX_SCORE } from '../../shared/scale.ts';
import { sum } from '../../stats/sum.ts';
import { type Move, snap } from '../move.ts';
import type { Evidence } from '../outcomes.ts';
import { type CutIndex, type Cuts, mapCuts } from '../thresholds.ts';

export interface Steering {
  readonly exact: Cuts;
  readonly anchors: Cuts;
  readonly decay_factor: number;
  readonly miss_cost: number;
}

/**
 * The cheapest cut for a miss cost c lies where the odds of a threat are 1 / c. So a quarter of the
 * odds at the alert line, and four times them, are the cheapest cuts for 4c and c / 4.
 */
const COST_FACTORS: Cuts = [4, 1, 1 / 4];

/** How far each report can take a target from the threshold's last value set by hand. */
const POINTS_PER_REPORT = 5;

/** Costs this close are a tie: sums of faded weights are not exact. */
const TIE = 1e-9;

/** Where the evidence says that the thresholds belong. */
export function targetsOf(evidence: Evidence, steering: Steering): Cuts {
  return inOrder(mapCuts((index) => targetOf(evidence, steering, index)));
}

/** Moves each threshold `decay_factor` of the way to its target. */
export function steer(evidence: Evidence, steering: Steering): Move {
  const { exact, decay_factor } = steering;
  const targets = targetsOf(evidence, steering);
  const moved = mapCuts((i) => snap(exact[i] + decay_factor * (targets[i] - exact[i])));
  const goal = targets.map(Math.round).join('/');
  return {
    exact: inOrder(moved),
    reason: `The evidence points to ${goal}, and the thresholds move ${decay_factor} of the way there`,
  };
}

function targetOf(
  evidence: Evidence,
  { exact, anchors, miss_cost }: Steering,
  index: CutIndex,
): number {
  const [current, anchor] = [exact[index], anchors[index]];
  const missCost = miss_cost * COST_FACTORS[index];
  const cheapest = cheapestCut(evidence, missCost, Math.round(current));
  if (cheapest === Math.round(current)) return current;

  // While nobody reports misses, nothing would ever undo a rise, so chance must not cause one.
  const rises = cheapest > current;
  if (
    rises &&
    evidence.misses === 0 &&
    !isClearGain(evidence, missCost, Math.round(current), cheapest)
  )
    return current;

  // Only what the anchor gets wrong argues for leaving it, and a few reports argue only so far.
  const against = sum(rises ? evidence.benign.slice(anchor) : evidence.threats.slice(0, anchor));
  const reach = POINTS_PER_REPORT * Math.min(against, evidence.reports);
  return clamp(cheapest, Math.min(anchor - reach, current), Math.max(anchor + reach, current));
}

/** Whether raising a cut saves at least one standard deviation of the saving, as Poisson counts. */
function isClearGain(
  { threats, benign }: Evidence,
  missCost: number,
  from: number,
  to: number,
): boolean {
  const [missed, spared] = [sum(threats.slice(from, to)), sum(benign.slice(from, to))];
  return spared - missCost * missed >= Math.sqrt(spared + missCost ** 2 * missed) - TIE;
}

/** The cut with the least false alarms + `missCost` × misses; of equals, the nearest to `current`. */
function cheapestCut({ threats, benign }: Evidence, missCost: number, current: number): number {
  let [best, bestCost, cost] = [0, 0, 0];
  for (let cut = 1; cut <= MAX_SCORE; cut++) {
    // Raising the cut past a point turns its threats into misses, and ends its false alarms.
    cost += missCost * (threats[cut - 1] ?? 0) - (benign[cut - 1] ?? 0);
    const isNearer = Math.abs(cut - current) < Math.abs(best - current);
    if (cost < bestCost - TIE || (cost <= bestCost + TIE && isNearer)) {
      best = cut;
      bestCost = cost;
    }
  }
  return best;
}

/** The alert line wins; it only leaves one point at each end for the other two. */
function inOrder([low, medium, high]: Cuts): Cuts {
  const line =
    Math.round(medium) < 1 || Math.round(medium) >= MAX_SCORE
      ? clamp(medium, 1, MAX_SCORE - 1)
      : medium;
  const published = Math.round(line);
  return [
    Math.round(low) < published ? low : published - 1,
    line,
    Math.round(high) > published ? high : published + 1,
  ];
}
