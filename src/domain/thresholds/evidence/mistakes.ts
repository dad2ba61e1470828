import { clamp } from '../../shared/cuts.ts';
import { MAX_SCORE } from '../../shared/scale.ts';
import { unheardIn } from '../../shared/tally.ts';
import { sum, sumOf } from '../../stats/sum.ts';
import type { Calibration } from '../calibration.ts';
import type { LevelTally, PointTally } from '../outcomes.ts';
import { isAlert } from '../thresholds.ts';
import { channelsOf } from './channel.ts';
import type { CurveFit, Scenario } from './curve.ts';
import { derivativesAt, estimate } from './estimate.ts';
import { type Evidence, evidenceOf, type ModelSettings, perPoint, reportsIn } from './evidence.ts';

/** The mistakes that nobody reported. Every report that estimates them asks here. */

/** With its 90% interval. */
export interface Estimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

export interface Estimated {
  readonly false_alarms: Estimate | null;
  readonly misses: Estimate | null;
  /** Why one is null. */
  readonly reason?: string;
}

/** Some events, by the side of an alert line on which they fall. */
export interface Sides {
  readonly alerts: readonly PointTally[];
  readonly quiet: readonly PointTally[];
}

export const NO_FEEDBACK =
  'No event has feedback, so false alarms and misses cannot be known. Report mistakes to /api/feedback';
export const MISSES_UNSEEN =
  'Misses cannot be known: none has been reported, and no audit answered, so none could have been seen. Answer audits (audit_rate), or set miss_reports to yes if misses do get reported';

/** Standard deviations from the middle to either end of a 90% interval. */
const Z = 1.645;

/** The variance, in log-odds, by which any group of events may depart from the curve, and the steps to fit that. */
const GROUP_EFFECT = { variance: 1, steps: 4 };

/** One scenario's view of the events that have no feedback. */
interface Account extends Scenario {
  /** On either side of the line, the chance that a threat gets a report, and that a benign event does. */
  readonly reported: Readonly<Record<'alert' | 'quiet', readonly [number, number]>>;
}

export type Model = ReturnType<typeof modelOf>;

/** The evidence strategy's model of some tallies, all weighed alike. */
export function modelOf(tallies: readonly PointTally[], calibration: Calibration) {
  const { anchors, medium_threshold: centre, unreviewed } = calibration;
  const evidence = evidenceOf(tallies);
  const curve = estimate(evidence, calibration, { priorLine: anchors[1], centre });
  const likeliest = accountOf(curve, evidence);
  let accounts: Account[] | undefined;
  const unseen = couldSeeMisses(tallies, calibration) ? undefined : MISSES_UNSEEN;
  const reason = reportsIn(evidence) > 0 ? unseen : NO_FEEDBACK;

  /**
   * The interval joins three doubts, as independent errors: where the line belongs, and with it how
   * people report; how far these rows depart from the curve; and chance.
   */
  function threatsAmong(rows: readonly PointTally[]): Estimate {
    accounts ??= [likeliest, ...endsOf(curve).map((one) => accountOf(one, evidence))];
    const { threats: value, variance } = imputed(rows, likeliest);
    const channels = channelsOf(evidenceOf(rows), unreviewed);
    const fitted = accounts.map((account) => ({ account, ...groupEffectOf(account, channels) }));
    const threatsAt = ({ account, effect, deviation }: (typeof fitted)[number], z = 0): number =>
      imputed(rows, tilted(account, effect + z * deviation)).threats;
    const [own, middles] = [
      fitted[0] as (typeof fitted)[number],
      fitted.map((one) => threatsAt(one)),
    ];
    const reach = (end: number, z: number): number =>
      Math.hypot(end - value, threatsAt(own, z) - threatsAt(own), Z * Math.sqrt(variance));
    const [least, most] = [
      sumOf(rows, (row) => row.threats),
      sumOf(rows, (row) => row.events - row.benign),
    ];
    return {
      value,
      low: Math.max(least, value - reach(Math.min(value, ...middles), -Z)),
      high: Math.min(most, value + reach(Math.max(value, ...middles), Z)),
    };
  }

  const meanAmong = (rows: readonly PointTally[]): number => imputed(rows, likeliest).threats;
  return { curve, evidence, ...estimatorOf({ reason, threatsAmong, meanAmong }) };
}

interface Threats {
  /** Why the misses, or all mistakes, cannot be known. */
  readonly reason: string | undefined;
  threatsAmong(rows: readonly PointTally[]): Estimate;
  /** The value alone, which is much quicker. */
  meanAmong(rows: readonly PointTally[]): number;
}

export type Estimator = ReturnType<typeof estimatorOf>;

/** Every alert that is no threat is a false alarm, and every quiet threat a miss. */
function estimatorOf({ reason, threatsAmong, meanAmong }: Threats) {
  const hasFeedback = reason !== NO_FEEDBACK;
  return {
    hasFeedback,
    reason,
    threatsAmong,
    meanAmong,

    expected: ({ alerts, quiet }: Sides) => ({
      false_alarms: eventsIn(alerts) - meanAmong(alerts),
      misses: meanAmong(quiet),
    }),

    estimated({ alerts, quiet }: Sides): Estimated {
      if (!hasFeedback) return { false_alarms: null, misses: null, reason };
      const false_alarms = rounded(linear(eventsIn(alerts), [-1, threatsAmong(alerts)]));
      return { false_alarms, misses: reason ? null : rounded(threatsAmong(quiet)), reason };
    },
  };
}

/** Judges the rows in `apart` by `own`, and all others by `rest`. What either cannot know is unknown. */
export function splitBetween(
  rest: Threats,
  own: Threats,
  apart: ReadonlySet<PointTally>,
): Estimator {
  const others = (rows: readonly PointTally[]) => rows.filter((row) => !apart.has(row));
  const theirs = (rows: readonly PointTally[]) => rows.filter((row) => apart.has(row));
  return estimatorOf({
    reason: rest.reason ?? own.reason,
    threatsAmong: (rows) =>
      linear(0, [1, rest.threatsAmong(others(rows))], [1, own.threatsAmong(theirs(rows))]),
    meanAmong: (rows) => rest.meanAmong(others(rows)) + own.meanAmong(theirs(rows)),
  });
}

/** A false positive on a quiet event is no sign that anyone looks for misses. A review under `unknown` is. */
export function couldSeeMisses(
  tallies: readonly LevelTally[],
  { miss_reports, unreviewed }: ModelSettings,
): boolean {
  const looks = (row: LevelTally): number =>
    row.threats + (unreviewed === 'unknown' ? row.benign : row.audited_benign);
  return miss_reports === 'yes' || tallies.some((row) => !isAlert(row.level) && looks(row) > 0);
}

export function eventsIn(rows: readonly { readonly events: number }[]): number {
  return sumOf(rows, ({ events }) => events);
}

/** Under a line, or else at the levels that the events were given. */
export function sidesOf(rows: readonly PointTally[], line?: number): Sides {
  const isOver = ({ point, level }: PointTally): boolean =>
    line === undefined ? isAlert(level) : point >= line;
  return { alerts: rows.filter(isOver), quiet: rows.filter((row) => !isOver(row)) };
}

export function reportedAmong({ alerts, quiet }: Sides) {
  return {
    false_alarms: sumOf(alerts, ({ benign }) => benign),
    misses: sumOf(quiet, ({ threats }) => threats),
  };
}

export function joined(all: readonly Sides[]): Sides {
  return { alerts: all.flatMap(({ alerts }) => alerts), quiet: all.flatMap(({ quiet }) => quiet) };
}

/** A constant plus multiples of estimates, whose errors are taken to be independent. */
export function linear(
  constant: number,
  ...terms: (readonly [factor: number, Estimate])[]
): Estimate {
  const value = constant + sumOf(terms, ([factor, one]) => factor * one.value);
  const reach = (sign: number): number =>
    Math.hypot(
      ...terms.map(
        ([factor, one]) => factor * ((sign * factor > 0 ? one.high : one.low) - one.value),
      ),
    );
  return { value, low: value - reach(-1), high: value + reach(1) };
}

export function rounded({ value, low, high }: Estimate): Estimate {
  // Adding 0 turns −0 into 0.
  return { value: Math.round(value) + 0, low: Math.round(low) + 0, high: Math.round(high) + 0 };
}

function endsOf(curve: CurveFit): Scenario[] {
  return curve.interval.map((line) => curve.scenarioAt(clamp(line, 0, MAX_SCORE)));
}

function accountOf({ risks, rates }: Scenario, evidence: Evidence): Account {
  const missesDue = sum(perPoint((point) => (evidence.quiet[point] ?? 0) * (risks[point] ?? 0)));
  const volunteered = rates.reviewed_quiet ? 0 : sum(evidence.misses) / (missesDue + 1);
  const reported = {
    alert: [rates.confirmed_alerts?.threat ?? 0, rates.false_alarms?.benign ?? 0],
    quiet: [rates.misses?.threat ?? Math.min(1, volunteered), 0],
  } as const;
  return { risks, rates, reported };
}

/** The threats among some rows. An event with no feedback counts by Bayes' rule, given its silence. */
function imputed(rows: readonly PointTally[], { risks, reported }: Account) {
  let [threats, variance] = [0, 0];
  for (const row of rows) {
    const [ofThreats, ofBenign] = reported[isAlert(row.level) ? 'alert' : 'quiet'];
    const risk = risks[row.point] ?? 0;
    const [threat, benign] = [risk * (1 - ofThreats), (1 - risk) * (1 - ofBenign)];
    const share = threat + benign > 0 ? threat / (threat + benign) : risk;
    const unheard = unheardIn(row);
    const silent = row.events - row.threats - row.benign - unheard;
    threats += row.threats + silent * share + unheard * risk;
    variance += silent * share * (1 - share) + unheard * risk * (1 - risk);
  }
  return { threats, variance };
}

function tilted(account: Account, effect: number): Account {
  const odds = Math.exp(effect);
  return {
    ...account,
    risks: account.risks.map((risk) => (odds * risk) / (odds * risk + 1 - risk)),
  };
}

/** How far a group's log-odds lie from the curve, by Fisher scoring under a Gaussian prior. */
function groupEffectOf(account: Account, channels: ReturnType<typeof channelsOf>) {
  const { variance, steps } = GROUP_EFFECT;
  // The group may lack a channel that the whole has, or the other way round.
  const rates = Object.fromEntries(
    Object.entries(account.rates).filter(([name]) => name in channels),
  );
  let [effect, precision] = [0, 1 / variance];
  for (let step = 0; step < steps; step++) {
    const scenario = { risks: tilted(account, effect).risks, rates };
    const all = scenario.risks.map((_, point) => derivativesAt(point, scenario, channels));
    precision = 1 / variance + sumOf(all, ({ information }) => information);
    effect += clamp(
      (sumOf(all, ({ gradient }) => gradient) - effect / variance) / precision,
      -1,
      1,
    );
  }
  return { effect, deviation: 1 / Math.sqrt(precision) };
}
