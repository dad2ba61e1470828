import { interpolate } from '../scores/calibrators/interpolate.ts';
import { type Class, rank } from '../scores/datasets/ranking.ts';
import type { Table } from '../scores/datasets/table.ts';
import { certify, rowsNeeded } from '../scores/evaluations/certify.ts';
import { inversionWarnings } from '../scores/evaluations/figures.ts';
import { aucOf } from '../scores/evaluations/roc.ts';
import { bandOf } from '../shared/cuts.ts';
import { invalid } from '../shared/refusal.ts';
import { count } from '../shared/wording.ts';
import { type Backtest, backtest, type Trial } from './backtest.ts';
import { isUnitScale, type Plan } from './decide.ts';
import { cutsOfPolicy, type Policy, threatLabelOf, withCuts } from './policy.ts';
import { bandedScores } from './replay.ts';

export interface Limits {
  readonly max_false_accept_rate: number;
  readonly max_false_reject_rate: number;
  readonly confidence: number;
}

export interface Tuned {
  readonly policy: Policy;
  readonly backtest: Backtest;
  readonly warnings: string[];
}

/** Moves the edges of the accepting and the rejecting end to where both rates are certified. */
export function tune(table: Table, trial: Trial, plan: Plan, limits: Limits): Tuned {
  const [lowIndex, highIndex] = outerCutsOf(plan.policy);
  const { scores } = bandedScores(table, plan, trial);
  const ranking = rank(scores, table.labels);

  /** Positives are kept out of the low end, and negatives out of the high one. */
  function edge(of: Class): number {
    const label = Number(of === 'positives');
    const field =
      label === threatLabelOf(plan.policy) ? 'max_false_accept_rate' : 'max_false_reject_rate';
    const guarantee = { of, rate: limits[field], confidence: limits.confidence };
    const cut = certify(ranking, guarantee);
    if (cut !== null) return cut;
    const needed = `${count(rowsNeeded(guarantee), 'row')} with label ${label}`;
    throw invalid(field, `takes ${needed} to certify, and the bands decide ${ranking.totals[of]}`);
  }

  const [atMost, atLeast] = [edge('positives'), edge('negatives')];
  if (lowIndex === highIndex && atMost < atLeast) {
    const remedy = `add a band for the scores from ${atMost} to ${atLeast}, or allow more errors`;
    throw invalid(
      'bands',
      `have one cut between accept and reject, too few for both rates; ${remedy}`,
    );
  }
  // Where the two cross, any cuts between them keep both rates.
  const middle = (atMost + atLeast) / 2;
  const [low, high] =
    lowIndex === highIndex
      ? [middle, middle]
      : [Math.min(atMost, atLeast), Math.max(atMost, atLeast)];

  const old = cutsOfPolicy(plan.policy);
  const follow = mapping([old[lowIndex], old[highIndex]] as Edges, [low, high], isUnitScale(plan));
  const policy = withCuts(plan.policy, (rule) =>
    cutsOfPolicy(plan.policy, rule).map((cut, i) => {
      // A segment may stay stricter than the rest, but never looser than what is certified.
      const moved = i === highIndex ? Math.max(follow(cut), atLeast) : follow(cut);
      return i === lowIndex ? Math.min(moved, atMost) : moved;
    }),
  );
  const tried = backtest(table, trial, { ...plan, policy }, plan);
  const warnings = [
    ...inversionWarnings(aucOf(ranking)),
    ...excessWarnings(tried, limits),
    ...reachWarnings(policy, scores),
  ];
  return { policy, backtest: tried, warnings };
}

function excessWarnings(tried: Backtest, limits: Limits): string[] {
  return (['false_accept_rate', 'false_reject_rate'] as const)
    .filter((rate) => (tried[rate]?.value ?? 0) > limits[`max_${rate}`])
    .map(
      (rate) =>
        `Over all rows the ${rate} is above its limit: flags, gates, segment actions or the limit on retries add errors that no cut can remove`,
    );
}

/** A segment that was stricter than the rest can be carried past the last score. */
function reachWarnings(policy: Policy, scores: Float64Array): string[] {
  return policy.segments.flatMap((rule, i) => {
    const cuts = cutsOfPolicy(policy, rule);
    const isEmpty = (band: number): boolean =>
      !scores.some((score) => !Number.isNaN(score) && bandOf(cuts, score) === band);
    return (rule.from ? [0, cuts.length] : [])
      .filter(isEmpty)
      .map(
        (band) =>
          `Under segments[${i}], no score of the dataset reaches the band ${policy.bands[band]?.name}; set its cuts by hand`,
      );
  });
}

/** The indexes of the cut where the bottom action ends, and of the one where the top one starts. */
function outerCutsOf({ bands }: Policy): [low: number, high: number] {
  const actions = bands.map(({ action }) => action);
  const [bottom, top] = [actions[0], actions.at(-1)];
  const low = actions.findIndex((action) => action !== bottom) - 1;
  const high = actions.findLastIndex((action) => action !== top);
  const isFinal = (action: unknown): boolean => action === 'accept' || action === 'reject';
  if (isFinal(bottom) && isFinal(top) && bottom !== top) {
    if (!actions.slice(low + 1, high + 1).some(isFinal)) return [low, high];
  }
  throw invalid('bands', 'must accept at one end, reject at the other, and do neither between');
}

type Edges = readonly [low: number, high: number];

/** Carries other cuts along with the two edges: in proportion within 0–1, or else by a shift. */
function mapping(from: Edges, to: Edges, isUnit: boolean): (cut: number) => number {
  return (cut) => {
    if (cut === from[0] || cut === from[1]) return cut === from[0] ? to[0] : to[1];
    if (isUnit) return interpolate([0, ...from, 1], [0, ...to, 1], [0, ...to, 1], cut);
    const beyond = Math.min(0, cut - from[0]) + Math.max(0, cut - from[1]);
    return interpolate(from, to, to, cut) + beyond;
  };
}
