import { POINTS } from '../../shared/scale.ts';
import { sum } from '../../stats/sum.ts';
import type { PointTally } from '../outcomes.ts';
import { isAlert } from '../thresholds.ts';

/**
 * For each score point, the events by the side of the line that they fell on, and the reports on
 * them. It presumes nothing about an event with no report. Reports on audited events are kept apart.
 */
export type Evidence = Readonly<Record<Kind, readonly number[]>>;

export type Sides = Pick<Evidence, 'alerts' | 'quiet'>;

type Kind = 'alerts' | 'quiet' | ReportKind;
type ReportKind = (typeof THREATS)[number] | (typeof BENIGN)[number];

export const THREATS = ['confirmed_alerts', 'misses', 'audited_threats'] as const;
export const BENIGN = ['false_alarms', 'confirmed_quiet', 'audited_benign'] as const;

export function mapEvidence(weights: (kind: Kind) => readonly number[]): Evidence {
  return {
    alerts: weights('alerts'),
    quiet: weights('quiet'),
    confirmed_alerts: weights('confirmed_alerts'),
    misses: weights('misses'),
    audited_threats: weights('audited_threats'),
    false_alarms: weights('false_alarms'),
    confirmed_quiet: weights('confirmed_quiet'),
    audited_benign: weights('audited_benign'),
  };
}

export function perPoint(value: (point: number) => number): number[] {
  const values: number[] = [];
  for (let point = 0; point < POINTS; point++) values.push(value(point));
  return values;
}

/** The sum of some kinds, point by point. */
export function joined(evidence: Evidence, ...kinds: Kind[]): number[] {
  return perPoint((point) =>
    kinds.reduce((total, kind) => total + (evidence[kind][point] ?? 0), 0),
  );
}

export function kindOf(alert: boolean, audited: boolean, threat: boolean): ReportKind {
  if (alert) return threat ? 'confirmed_alerts' : 'false_alarms';
  if (audited) return threat ? 'audited_threats' : 'audited_benign';
  return threat ? 'misses' : 'confirmed_quiet';
}

export function evidenceOf(tallies: readonly PointTally[]): Evidence {
  const evidence = mapEvidence(() => perPoint(() => 0));
  for (const {
    point,
    level,
    events,
    threats,
    benign,
    audited_threats,
    audited_benign,
  } of tallies) {
    const add = (kind: Kind, amount: number): void => {
      (evidence[kind] as number[])[point] = (evidence[kind][point] ?? 0) + amount;
    };
    const alert = isAlert(level);
    add(alert ? 'alerts' : 'quiet', events);
    add(kindOf(alert, false, true), threats - audited_threats);
    add(kindOf(alert, false, false), benign - audited_benign);
    add(kindOf(alert, true, true), audited_threats);
    add(kindOf(alert, true, false), audited_benign);
  }
  return evidence;
}

/** Weights that no longer matter become 0, not ever smaller numbers, which are slow to work with. */
export function scaled(weights: readonly number[], factor: number): number[] {
  return weights.map((weight) => (weight * factor > 1e-9 ? weight * factor : 0));
}

/**
 * How much evidence is held at most, in the units of `informationOf`. More would trust the curve's
 * shape further than it deserves, and be slower to follow a change.
 */
export const INFORMATION_HELD = 200;

/**
 * What mistakes say about the line, counted in the rarer kind. Where a miss costs 100 false alarms,
 * there are 100 benign events to a threat at the line, and one of them says a hundredth as much.
 */
export function informationOf(falseAlarms: number, misses: number, missCost: number): number {
  return falseAlarms * Math.min(1, 1 / missCost) + misses * Math.min(1, missCost);
}

export function informationIn(evidence: Evidence, missCost: number): number {
  const misses = sum(evidence.misses) + sum(evidence.audited_threats);
  return informationOf(sum(evidence.false_alarms), misses, missCost);
}

/** What the evidence could be multiplied by, and just be held. */
export function roomFor(evidence: Evidence, missCost: number): number {
  return INFORMATION_HELD / informationIn(evidence, missCost);
}

/** The same evidence, weighing no more than is held. */
export function tempered(evidence: Evidence, missCost: number): Evidence {
  const room = roomFor(evidence, missCost);
  return room < 1 ? mapEvidence((kind) => scaled(evidence[kind], room)) : evidence;
}
