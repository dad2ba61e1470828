import { clamp } from '../../shared/cuts.ts';
import { sum } from '../../stats/sum.ts';
import type { Unreviewed } from '../outcomes.ts';
import { nearness } from './bins.ts';
import {
  type Chances,
  type Channel,
  type ChannelName,
  type Channels,
  chanceOfReport,
  channelsOf,
} from './channel.ts';
import { type Belief, type CurveFit, fitCurve } from './curve.ts';
import { type Evidence, joined, perPoint, THREATS, tempered } from './evidence.ts';

/** A curve that lands further than this from where it was fitted is fitted again there. */
const SETTLED = 8;
const MAX_ROUNDS = 3;

/** The chance of a threat at each score point: a smooth curve, bent where the reports insist. */
export function estimate(evidence: Evidence, unreviewed: Unreviewed, belief: Belief): CurveFit {
  const channels = channelsOf(tempered(evidence, belief.missCost), unreviewed);
  let { near } = belief;
  for (let round = 1; ; round++) {
    const fit = fitCurve(channels, { ...belief, near });
    if (round === MAX_ROUNDS || Math.abs(fit.line - near) <= SETTLED) {
      // While nobody reports a threat nothing would undo a rise, so chance must not cause one.
      return sum(joined(evidence, ...THREATS)) > 0 ? { ...fit, chances: bend(fit, channels) } : fit;
    }
    near = fit.line;
  }
}

/** What one point's reports say of its log-odds: the likelihood's slope, and Fisher's information. */
interface Pull {
  readonly slope: number;
  readonly information: number;
}

/**
 * Scores from rules or from people cluster on a few values, each with a risk of its own. So each
 * point leaves the curve by its own reports, shrunk by how far points differ beyond chance.
 */
function bend(fit: CurveFit, channels: Channels): Chances {
  const pulls = fit.chances.map((_, point) => pullAt(point, fit, channels));
  const variance = varianceOf(pulls, fit.line);
  return perPoint((point) => {
    const [chance, { slope, information }] = [fit.chances[point] as number, pulls[point] as Pull];
    const logOdds = (slope * variance) / (1 + variance * information);
    return clamp(chance + chance * (1 - chance) * logOdds, 0, 1);
  });
}

function pullAt(point: number, { chances, responses }: CurveFit, channels: Channels): Pull {
  const chance = chances[point] as number;
  let [slope, information] = [0, 0];
  for (const [name, response] of Object.entries(responses)) {
    const channel = channels[name as ChannelName] as Channel;
    const trials = channel.trials[point] ?? 0;
    const expected = chanceOfReport(response, chance);
    const gain = (response.threat - response.benign) * chance * (1 - chance);
    const weight = gain / (expected * (1 - expected));
    slope += weight * ((channel.reports[point] ?? 0) - trials * expected);
    information += weight * trials * gain;
  }
  return { slope, information };
}

/** Damps the best-known points, so that no one of them decides the variance. */
const DAMPING = 0.3;

/** The variance of the points round the curve, by moments, less a part of its standard error. */
function varianceOf(pulls: readonly Pull[], line: number): number {
  let [excess, scale] = [0, 0];
  for (const [point, { slope, information }] of pulls.entries()) {
    const weight = nearness(point, line) / (1 + DAMPING * information) ** 2;
    excess += weight * (slope ** 2 - information);
    scale += weight * information ** 2;
  }
  return scale > 0 ? Math.max(0, excess - 0.3 * Math.sqrt(2 * scale)) / scale : 0;
}
