import { count } from '../../shared/wording.ts';
import type { PointTally } from '../outcomes.ts';
import {
  type Estimate,
  type Estimator,
  eventsIn,
  joined,
  linear,
  rounded,
  type Sides,
  sidesOf,
} from './mistakes.ts';

/** What happened, beside what a fixed alert line would have done to the same events. */

export const VERDICTS = ['helped', 'hurt', 'unclear'] as const;

export interface Result {
  readonly alerts: number;
  readonly false_alarms: Estimate | null;
  readonly misses: Estimate | null;
  readonly cost: Estimate | null;
}

export interface Impact {
  readonly verdict: (typeof VERDICTS)[number];
  readonly actual: Result;
  readonly baseline: Result;
  /** The baseline's cost less the actual one. */
  readonly saved: Estimate | null;
  /** How many events the two put on different sides. */
  readonly changed: number;
}

export interface Fixed {
  readonly line: number;
  readonly tallies: readonly PointTally[];
}

export function impactOf(model: Estimator, parts: readonly Fixed[], missCost: number): Impact {
  const fixed = joined(parts.map(({ tallies, line }) => sidesOf(tallies, line)));
  const actual = sidesOf(parts.flatMap(({ tallies }) => tallies));
  // Only these count for the difference, so the doubt about all other events cancels out.
  const [spared, added] = [sidesOf(fixed.alerts).quiet, sidesOf(fixed.quiet).alerts];
  const saved = model.reason
    ? null
    : linear(
        eventsIn(spared) - eventsIn(added),
        [-(1 + missCost), model.threatsAmong(spared)],
        [1 + missCost, model.threatsAmong(added)],
      );

  function resultOf(sides: Sides): Result {
    const { false_alarms, misses } = model.estimated(sides);
    // From the counts before rounding, since a tenth of a miss may cost much.
    const threats = () =>
      [
        [-1, model.threatsAmong(sides.alerts)],
        [missCost, model.threatsAmong(sides.quiet)],
      ] as const;
    const cost = model.reason ? null : rounded(linear(eventsIn(sides.alerts), ...threats()));
    return { alerts: eventsIn(sides.alerts), false_alarms, misses, cost };
  }
  return {
    verdict: saved ? verdictOn(saved) : 'unclear',
    actual: resultOf(actual),
    baseline: resultOf(fixed),
    saved: saved && rounded(saved),
    changed: eventsIn(spared) + eventsIn(added),
  };
}

/** A verdict takes odds of nine to one: 1.28 standard deviations, where the interval's ends are at 1.645. */
function verdictOn({ value, low, high }: Estimate): Impact['verdict'] {
  const reach = (1.28 / 1.645) * (value > 0 ? value - low : high - value);
  return Math.abs(value) <= reach ? 'unclear' : value > 0 ? 'helped' : 'hurt';
}

/**
 * One sentence for a manager and, if the verdict is unclear, what would settle it. It does not credit or
 * blame learning, since the lines of the past may have been set by hand.
 */
export function wordsFor(
  { verdict, actual, baseline, changed }: Impact,
  /** Absent if segments have other lines. */
  line: number | undefined,
  { reason }: Estimator,
) {
  const against =
    line === undefined ? 'the alert lines set by hand' : `a fixed alert line of ${line}`;
  const alerts = `${count(actual.alerts, 'alert')} in place of ${baseline.alerts.toLocaleString('en-US')}`;
  if (changed === 0) {
    return {
      summary: `No event was judged otherwise than ${against} would have judged it.`,
      to_settle: 'Wait until the thresholds have moved, or give another line in against',
    };
  }
  if (verdict === 'unclear') {
    return {
      summary: `It is unclear whether the thresholds used at the time did better than ${against}: they gave ${alerts}, and ${reason ? 'what they missed is not known' : 'the difference in cost is within the doubt'}.`,
      to_settle:
        reason ??
        `More feedback on the ${count(changed, 'event')} that the two lines judge differently, right or wrong: set an audit_rate, or ask for a longer range`,
    };
  }
  const [was, is] = [baseline, actual].map(({ cost }) =>
    (cost?.value ?? 0).toLocaleString('en-US'),
  );
  const about = ({ false_alarms, misses }: Result): string =>
    `${count(false_alarms?.value ?? 0, 'false alarm')} and ${count(misses?.value ?? 0, 'miss', 'misses')}`;
  return {
    summary: `The thresholds used at the time did ${verdict === 'helped' ? 'better' : 'worse'} than ${against}: their mistakes cost an estimated ${is} in place of ${was}, with about ${about(actual)} in place of ${about(baseline)}.`,
  };
}
