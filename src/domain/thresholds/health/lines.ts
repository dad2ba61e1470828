import type { Finding } from '../../shared/finding.ts';
import { MAX_SCORE } from '../../shared/scale.ts';
import type { Segment } from '../../shared/segment.ts';
import type { Calibration } from '../calibration.ts';
import { strategyOf } from '../strategies/all.ts';
import type { BudgetLine } from '../strategies/budget.ts';
import { DEAFENING_RISE } from '../strategies/decay.ts';

/** Findings about where an alert line has got to by itself: the shared one, or a segment's learned one. */
export function lineFindings(
  calibration: Calibration,
  line: number,
  seesMisses: boolean,
  segment?: Segment,
): Finding[] {
  const { anchors } = calibration;
  const { onFeedback, beforeEvent } = strategyOf(calibration);
  if (line === anchors[1] || !(onFeedback ?? beforeEvent)) return [];
  const findings: Finding[] = [];
  if (onFeedback && line - anchors[1] >= DEAFENING_RISE && !seesMisses) {
    findings.push({
      code: 'going_deaf',
      segment,
      message: `The alert line has risen from ${anchors[1]} to ${line}, and no miss has been reported and no audit answered lately, so real threats may be going unseen`,
      remedy:
        'PATCH /api/calibration/learning with a max_line, or with strategy evidence and an audit_rate such as 0.2, and answer the audits. If misses do get reported, set miss_reports to yes',
    });
  }
  const limit = limitAt(calibration, line);
  if (limit) {
    findings.push({
      code: 'at_limit',
      segment,
      message: `The alert line has moved from ${anchors[1]} to ${line}, where ${limit} stops it`,
      remedy: `See where it belongs with GET /api/calibration/recommendation. Then set it by hand, or loosen the limit; or mend the detector, if one source causes this`,
    });
  }
  return findings;
}

function limitAt(calibration: Calibration, line: number): string | undefined {
  const { anchors, min_line, max_line, max_drift } = calibration;
  const drift = line - anchors[1];
  if (line === (drift > 0 ? max_line : min_line)) return drift > 0 ? 'max_line' : 'min_line';
  if (line === 1 || line === MAX_SCORE - 1) return 'the end of the scale';
  // A line that is further out came there under other settings, and was not stopped.
  const isAtLimit = Math.abs(Math.abs(drift) - max_drift) < 1;
  return strategyOf(calibration).maxDriftHolds && isAtLimit ? 'max_drift' : undefined;
}

export function budgetFindings(line: BudgetLine | undefined, budget: number): Finding[] {
  if (line === undefined || line.alerts_per_day <= budget) return [];
  return [
    {
      code: 'budget_not_met',
      message: `At ${line.cuts[1]}, the highest alert line allowed, a day brings about ${Math.round(line.alerts_per_day)} alerts, and the budget is ${budget}`,
      remedy:
        'Raise alerts_per_day, max_drift or max_line in /api/calibration/learning, or quieten the noisiest segment in /api/calibration/segments',
    },
  ];
}
