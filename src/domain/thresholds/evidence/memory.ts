import { pointOf } from '../../shared/scale.ts';
import { dayOf } from '../../shared/time.ts';
import { sum } from '../../stats/sum.ts';
import {
  auditWeight,
  type Evidence,
  evidenceOf,
  type LevelTally,
  outcomesOf,
  type Unreviewed,
} from '../outcomes.ts';
import { isAlert, type Level } from '../thresholds.ts';

/**
 * The memory holds the weight of this many mistakes, and of this many events; more make all of it
 * fade to fit. Mistakes carry the information, so a stream with few of them is remembered longer.
 */
const MISTAKES_HELD = 200;
const EVENTS_HELD = 20_000;

/**
 * Evidence that fades. An observation is stamped with `faded` as it enters with weight 1, and from
 * then on weighs exp(stamp − faded). So it can be corrected or removed exactly, however late.
 */
export interface Memory extends Evidence {
  readonly faded: number;
  /** `faded` when the memory was last started. A stamp below it is from before then. */
  readonly since: number;
  /** It started with all that was stored from this day on, under the stamp `since`. */
  readonly seeded_from: number | null;
}

export interface Observed {
  readonly score: number;
  readonly level: Level;
  readonly occurred_at: number;
  /** Whether it was drawn for audit. */
  readonly review: boolean;
  readonly stamp: number | null;
}

export interface Verdict {
  readonly threat: boolean;
  readonly stamp: number | null;
}

/** A memory and the stamp of what has just entered it. */
export interface Stamped {
  readonly memory: Memory;
  readonly stamp: number | null;
}

/** A memory that has forgotten all of `previous`, and holds the seed if there is one. */
export function startMemory(
  previous: Memory | undefined,
  seed?: { readonly from: number; readonly evidence: Evidence },
): Memory {
  const since = (previous?.faded ?? 0) + 1;
  const evidence = seed?.evidence ?? evidenceOf([], 'unknown');
  return fadeToFit({ ...evidence, faded: since, since, seeded_from: seed?.from ?? null });
}

/** The first of the latest days that, together, fill a memory. */
export function firstDayToSeed(
  tallies: readonly (LevelTally & { readonly day: number })[],
  unreviewed: Unreviewed,
): number | undefined {
  let [mistakes, events] = [0, 0];
  let first: number | undefined;
  for (const tally of tallies.toSorted((a, b) => b.day - a.day)) {
    if (mistakes >= MISTAKES_HELD || events >= EVENTS_HELD) break;
    const outcomes = outcomesOf(tally, unreviewed);
    mistakes += outcomes.mistakes;
    events += outcomes.threats + outcomes.benign;
    first = tally.day;
  }
  return first;
}

/** Takes in a new event, where one with no feedback counts as rightly judged. */
export function presume(
  memory: Memory,
  unreviewed: Unreviewed,
  score: number,
  level: Level,
): Stamped {
  if (unreviewed === 'unknown') return { memory, stamp: null };
  return { memory: weigh(memory, score, isAlert(level), 1), stamp: memory.faded };
}

/** Takes in a feedback. It replaces the presumption about its event, at the weight that this had. */
export function remember(
  memory: Memory,
  unreviewed: Unreviewed,
  event: Observed,
  threat: boolean,
): Stamped {
  const presumed = presumedStamp(memory, unreviewed, event);
  const stamp = presumed ?? memory.faded;
  const cleared = withPresumption(memory, event, presumed, -1);
  return { memory: fadeToFit(withVerdict(cleared, unreviewed, event, threat, stamp, 1)), stamp };
}

/** Takes a withdrawn feedback out, and puts back the presumption that it replaced. */
export function forget(
  memory: Memory,
  unreviewed: Unreviewed,
  event: Observed,
  verdict: Verdict,
): Memory {
  const stamp = heldStamp(memory, event, verdict.stamp);
  if (stamp === null) return memory;
  const cleared = withVerdict(memory, unreviewed, event, verdict.threat, stamp, -1);
  return withPresumption(cleared, event, presumedStamp(memory, unreviewed, event), 1);
}

/** The stamp under which the memory holds something about an event, or null if it does not. */
function heldStamp(
  { since, seeded_from }: Memory,
  event: Observed,
  stamp: number | null,
): number | null {
  if (stamp !== null && stamp >= since) return stamp;
  return seeded_from !== null && dayOf(event.occurred_at) >= seeded_from ? since : null;
}

function presumedStamp(memory: Memory, unreviewed: Unreviewed, event: Observed): number | null {
  return unreviewed === 'correct' ? heldStamp(memory, event, event.stamp) : null;
}

function withPresumption(
  memory: Memory,
  event: Observed,
  stamp: number | null,
  step: 1 | -1,
): Memory {
  if (stamp === null) return memory;
  return weigh(memory, event.score, isAlert(event.level), step * Math.exp(stamp - memory.faded));
}

function withVerdict(
  memory: Memory,
  unreviewed: Unreviewed,
  event: Observed,
  threat: boolean,
  stamp: number,
  step: 1 | -1,
): Memory {
  const weight = step * Math.exp(stamp - memory.faded);
  const isMistake = threat !== isAlert(event.level);
  return {
    ...weigh(memory, event.score, threat, event.review ? weight * auditWeight(unreviewed) : weight),
    mistakes: Math.max(memory.mistakes + (isMistake ? weight : 0), 0),
    reports: memory.reports + step,
    misses: memory.misses + (isMistake && threat ? step : 0),
  };
}

function weigh(memory: Memory, score: number, threat: boolean, weight: number): Memory {
  const point = pointOf(score);
  const weights = [...(threat ? memory.threats : memory.benign)];
  // Rounding can leave a trace below zero where a faded weight is taken out again.
  weights[point] = Math.max((weights[point] ?? 0) + weight, 0);
  return threat ? { ...memory, threats: weights } : { ...memory, benign: weights };
}

function fadeToFit(memory: Memory): Memory {
  const { threats, benign, mistakes, faded } = memory;
  const excess = Math.max(mistakes / MISTAKES_HELD, (sum(threats) + sum(benign)) / EVENTS_HELD);
  if (excess <= 1) return memory;
  // Weights that no longer matter become 0, not ever smaller numbers, which are slow to work with.
  const fade = (weight: number): number => (weight > 1e-12 ? weight / excess : 0);
  return {
    ...memory,
    threats: threats.map(fade),
    benign: benign.map(fade),
    mistakes: fade(mistakes),
    faded: faded + Math.log(excess),
  };
}
