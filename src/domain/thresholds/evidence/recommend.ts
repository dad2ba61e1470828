import { clamp } from '../../shared/cuts.ts';
import { MAX_SCORE } from '../../shared/scale.ts';
import { sum, sumOf } from '../../stats/sum.ts';
import type { Calibration, MissReports } from '../calibration.ts';
import { inOrder } from '../move.ts';
import { mistakesIn, type PointTally } from '../outcomes.ts';
import { publish, type Thresholds } from '../thresholds.ts';
import { aimOf, reachable, standingFit } from './aim.ts';
import type { Memory } from './memory.ts';
import { type Model, modelOf, sidesOf } from './mistakes.ts';
import { targetsOf } from './targets.ts';
import { doubtsOf, type Interval, limitsReached } from './warnings.ts';

/** Thresholds in force get a warning when they cost this many times what the targets would. */
const CLEARLY_DEARER = 1.1;

/** Two alert lines this close are the same advice. */
const NEGLIGIBLE_POINTS = 1;

export interface Advice {
  readonly targets: Thresholds;
  readonly report_rate: number | null;
  readonly alert_line_interval: Interval;
  /** About the evidence, and about the targets. */
  readonly doubts: string[];
  readonly warnings: string[];
  readonly model: Model;
}

export interface Mistakes {
  readonly false_alarms: number;
  readonly misses: number;
}

/**
 * What the evidence strategy makes of some tallies, all weighed alike. Given its `memory`, the
 * targets are those that it is steering to, and the tallies serve only to count mistakes.
 */
export function recommend(
  tallies: readonly PointTally[],
  calibration: Calibration,
  memory?: Memory,
): Advice {
  const { miss_cost, unreviewed, medium_threshold: current } = calibration;
  const model = modelOf(tallies, calibration);
  function ofTallies(settings: Calibration) {
    const isSame = settings.miss_reports === calibration.miss_reports;
    const { curve, evidence } = isSame ? model : modelOf(tallies, settings);
    return { curve, evidence, targets: targetsOf(evidence, curve.risks, settings) };
  }
  function aimUnder(miss_reports: MissReports) {
    const settings = { ...calibration, miss_reports };
    const aim = memory ? aimOf(memory, settings) : ofTallies(settings);
    const standing = memory && standingFit(memory, settings);
    const pooling = calibration.learn_segments ? memory?.pooling : undefined;
    return { ...aim, ...reachable(calibration, standing?.targets ?? aim.targets, pooling) };
  }

  const aim = aimUnder(calibration.miss_reports);
  const targets = publish(inOrder(aim.targets));
  const line = targets.medium_threshold;
  const interval = {
    low: clamp(Math.floor(aim.curve.interval[0]), 0, line),
    high: clamp(Math.ceil(aim.curve.interval[1]), line, MAX_SCORE),
  };

  const mistakesAt = (at?: number): Mistakes => model.expected(sidesOf(tallies, at));
  const costNow = costOf(mistakesAt(current), miss_cost);
  const costThen = costOf(mistakesAt(line), miss_cost);

  const warnings = limitsReached(targets);
  if ((current < interval.low || current > interval.high) && costNow > CLEARLY_DEARER * costThen) {
    warnings.push(
      `The thresholds in force cost clearly more: about ${Math.round(costNow)} with the alert line at ${current}, against ${Math.round(costThen)} at ${line}, in false alarms + miss_cost × misses`,
    );
  }
  if (!memory && !aim.held && costThen > costNow) {
    const cheapest = costCurve(model, tallies, miss_cost).reduce((a, b) =>
      b.cost < a.cost ? b : a,
    );
    if (costThen > CLEARLY_DEARER * cheapest.cost) {
      warnings.push(
        `On these events the targets would have cost no less than the thresholds in force. They come from a smooth model of the risk, which does not fit these scores. The cheapest alert line on these events is ${cheapest.medium_threshold}`,
      );
    }
  }
  if (aim.held) warnings.push(`The evidence points further${aim.held}`);
  // Once a miss has been reported, the question answers itself.
  const isOpen = sum(aim.evidence.false_alarms) > 0 && sum(aim.evidence.misses) === 0;
  if (isOpen && calibration.miss_reports === 'auto' && unreviewed === 'correct') {
    const lineUnder = (answer: MissReports) => Math.round(aimUnder(answer).targets[1]);
    const [yes, no] = [lineUnder('yes'), lineUnder('no')];
    if (Math.abs(yes - no) > NEGLIGIBLE_POINTS) {
      warnings.push(
        `No miss has been reported, and the data cannot tell why. If misses do get reported, the alert line belongs at ${yes}; if not, at ${no}. Set miss_reports to yes or no`,
      );
    }
  }
  const reported = sumOf(tallies, mistakesIn);
  return {
    targets,
    report_rate: reported > 0 ? reported / costOf(mistakesAt(), 1) : null,
    alert_line_interval: interval,
    doubts: doubtsOf(tallies, unreviewed, interval),
    warnings,
    model,
  };
}

/** For each alert line that leaves room for the other two thresholds. */
export function costCurve(model: Model, tallies: readonly PointTally[], missCost: number) {
  return Array.from({ length: MAX_SCORE - 1 }, (_, i) => {
    const mistakes = model.expected(sidesOf(tallies, i + 1));
    return { medium_threshold: i + 1, ...mistakes, cost: costOf(mistakes, missCost) };
  });
}

function costOf({ false_alarms, misses }: Mistakes, missCost: number): number {
  return false_alarms + missCost * misses;
}
