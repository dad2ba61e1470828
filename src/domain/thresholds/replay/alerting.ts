import { type Segment, segmentKey, valueIn } from '../../shared/segment.ts';
import { type Cooldown, cooldownKeyOf, notificationOf } from '../alerting/cooldown.ts';
import { judge } from '../alerting/judge.ts';
import type { Alerting } from '../alerting-settings.ts';
import type { Calibration } from '../calibration.ts';
import { noticeOf } from '../decide/notify.ts';
import type { SegmentThresholds } from '../segments.ts';
import { isAlert, levelOf } from '../thresholds.ts';

export interface Replayed {
  readonly score: number;
  readonly segment: Segment;
  readonly time: number;
  /** What its feedback says, if it has any. */
  readonly threat: boolean | undefined;
}

/**
 * Counts what some alerting settings make of past events, which `take` must get oldest first. They are
 * judged by today's thresholds, and by every rule as if it had been in force all along.
 */
export function alertingReplay(
  shared: Calibration,
  segments: readonly SegmentThresholds[],
  alerting: Alerting,
) {
  // A judgement tells a rule's name, so here each is named by its place.
  const rules = alerting.rules.map((rule, place) => ({
    ...rule,
    name: `${place}`,
    until: undefined,
  }));
  const calibration = { ...shared, alerting: { ...alerting, rules } };
  const own = new Map<string | undefined, SegmentThresholds>(
    segments.filter(({ name }) => name === shared.segment_by).map((one) => [one.value, one]),
  );
  const cooldowns = new Map<string, Cooldown>();
  const effect = {
    alerts: 0,
    notified: 0,
    repeats: 0,
    muted: 0,
    reported: { false_alarms_notified: 0, threats_silenced: 0 },
    rules: rules.map(() => ({ alerts_added: 0, alerts_silenced: 0 })),
  };
  const countsOf = (rule: string) => effect.rules[Number(rule)] as (typeof effect.rules)[number];
  const unruled = { ...shared, alerting: null };

  function take({ score, segment, time, threat }: Replayed): void {
    const thresholdsOf = own.get(valueIn(segment, shared.segment_by));
    const judgeUnder = (settings: Calibration) =>
      judge(settings, thresholdsOf, segment, time, time);
    const { thresholds, applied, mutedBy } = judgeUnder(calibration);
    const level = levelOf(thresholds, score);
    const alert = isAlert(level);
    const adjustedBy = applied?.rule;
    const wasAlert =
      adjustedBy === undefined ? alert : isAlert(levelOf(judgeUnder(unruled).thresholds, score));
    if (adjustedBy !== undefined && alert !== wasAlert)
      countsOf(adjustedBy)[alert ? 'alerts_added' : 'alerts_silenced'] += 1;

    const key = cooldownKeyOf(calibration, segment);
    const { notify, cooldown } = noticeOf(
      { calibration, cooldown: key && cooldowns.get(segmentKey(key)) },
      segment,
      mutedBy,
      notificationOf(effect.alerts, level, time, time),
    );
    if (cooldown) cooldowns.set(segmentKey(cooldown[0]), cooldown[1]);

    if (alert) {
      effect.alerts += 1;
      effect[notify ? 'notified' : mutedBy === undefined ? 'repeats' : 'muted'] += 1;
      if (mutedBy !== undefined) countsOf(mutedBy).alerts_silenced += 1;
    }
    effect.reported.false_alarms_notified += Number(notify && threat === false);
    effect.reported.threats_silenced += Number(!notify && threat === true && (alert || wasAlert));
  }
  return { effect, take };
}
