import { sum } from '../../stats/sum.ts';
import type { Unreviewed } from '../outcomes.ts';
import { type Evidence, joined, perPoint } from './evidence.ts';

/**
 * One kind of report, as a binomial count. At each place on the scale there are `trials`, each a
 * threat with some chance, and `reports` of them drew a report of this kind.
 */
export interface Channel {
  readonly trials: readonly number[];
  readonly reports: readonly number[];
}

/** The chance that a benign trial draws the report, and that a threat does. */
export interface Response {
  readonly benign: number;
  readonly threat: number;
}

/** The chance of a threat at each of a channel's places. */
export type Chances = readonly number[];

/** Keeps a logarithm finite where the reports flatly contradict a guess. */
const LEAST = 1e-9;

export function chanceOfReport({ benign, threat }: Response, chance: number): number {
  return LEAST + (1 - 2 * LEAST) * (benign + (threat - benign) * chance);
}

export function logLikelihood(channel: Channel, response: Response, chances: Chances): number {
  let total = 0;
  for (let i = 0; i < chances.length; i++) {
    const trials = channel.trials[i] as number;
    if (trials === 0) continue;
    const reports = channel.reports[i] as number;
    const chance = chanceOfReport(response, chances[i] as number);
    if (reports > 0) total += reports * Math.log(chance);
    if (trials > reports) total += (trials - reports) * Math.log(1 - chance);
  }
  return total;
}

export function expectedReports(channel: Channel, response: Response, chances: Chances): number {
  let total = 0;
  for (let i = 0; i < chances.length; i++) {
    total += (channel.trials[i] as number) * chanceOfReport(response, chances[i] as number);
  }
  return total;
}

/** How many of the reports are likely to be on benign trials. */
export function reportsOnBenign(channel: Channel, response: Response, chances: Chances): number {
  let total = 0;
  for (let i = 0; i < chances.length; i++) {
    const chance = chances[i] as number;
    const share = (response.benign * (1 - chance)) / chanceOfReport(response, chance);
    total += (channel.reports[i] as number) * share;
  }
  return total;
}

export type Sample = 'reviewed_alerts' | 'reviewed_quiet' | 'audits';

export type ChannelName = 'false_alarms' | 'misses' | 'confirmed_alerts' | Sample;

export type Channels = Partial<Record<ChannelName, Channel>>;

/** For the channels that tell the chance of a threat. One that is set aside has none. */
export type Responses = Partial<Record<ChannelName, Response>>;

/** Under `correct` every event is a trial. Under `unknown` only those with a verdict are. */
export function channelsOf(evidence: Evidence, unreviewed: Unreviewed): Channels {
  const sample = (threats: keyof Evidence, benign: keyof Evidence): Channel => ({
    trials: joined(evidence, threats, benign),
    reports: evidence[threats],
  });
  const audits = sample('audited_threats', 'audited_benign');
  if (unreviewed === 'unknown') {
    return {
      reviewed_alerts: sample('confirmed_alerts', 'false_alarms'),
      reviewed_quiet: sample('misses', 'confirmed_quiet'),
      audits,
    };
  }

  // A report may be held without its event, if that came before the memory's start.
  const among = (events: readonly number[], reports: readonly number[]): Channel => ({
    trials: perPoint((point) => Math.max(events[point] ?? 0, reports[point] ?? 0)),
    reports,
  });
  const ofAlerts = {
    false_alarms: among(evidence.alerts, evidence.false_alarms),
    confirmed_alerts: among(evidence.alerts, evidence.confirmed_alerts),
  };
  // Audits of which only the mistakes are reported are no sample, but misses like any other.
  if (sum(evidence.audited_benign) === 0) {
    const misses = among(evidence.quiet, joined(evidence, 'misses', 'audited_threats'));
    return { ...ofAlerts, misses };
  }
  const others = perPoint((point) => (evidence.quiet[point] ?? 0) - (audits.trials[point] ?? 0));
  return { ...ofAlerts, misses: among(others, evidence.misses), audits };
}
