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
