import { DAY_MS, formatTime } from '../../../domain/shared/time.ts';
import { count } from '../../../domain/shared/wording.ts';
import type { Alerting } from '../../../domain/thresholds/alerting-settings.ts';
import type { Calibration } from '../../../domain/thresholds/calibration.ts';
import { alertingReplay, type Replayed } from '../../../domain/thresholds/replay/alerting.ts';
import { pace } from '../../../pace.ts';
import type { Context } from '../../shared/context.ts';
import { latestEvents } from '../../shared/event-log.ts';
import { selectionOf } from '../../shared/selection.ts';
import { userSubject } from '../../shared/subject.ts';
import { ownSegmentsOf } from '../state/segments.ts';
import { type AlertingPreview, PREVIEWED } from './schemas.ts';

/** Cooldowns and hours turn on each event's time, which tallies do not keep. So this reads events. */
export async function previewAlerting(
  { store, now }: Context,
  calibration: Calibration,
  sides: Readonly<Record<'current' | 'proposed', Alerting>>,
  signal: AbortSignal,
): Promise<AlertingPreview> {
  const to = now();
  const week = {
    ...selectionOf(userSubject(calibration.user_id), {}),
    from: to - PREVIEWED.days * DAY_MS,
    to,
  };
  const events: Replayed[] = [];
  for await (const page of latestEvents(store, week, PREVIEWED.events + 1)) {
    // A form asks again with each edit, and gives up on the question before.
    signal.throwIfAborted();
    for (const { event, feedback } of page) {
      const { score, segment, occurred_at: time } = event;
      events.push({ score, segment, time, threat: feedback?.threat });
    }
  }
  const isCut = events.splice(PREVIEWED.events).length > 0;

  const segments = await ownSegmentsOf(store.read.segmentThresholds, calibration);
  const current = alertingReplay(calibration, segments, sides.current);
  const proposed = alertingReplay(calibration, segments, sides.proposed);
  for (const event of events.reverse()) {
    current.take(event);
    proposed.take(event);
    await pace();
  }
  const cut = `Only the latest ${count(PREVIEWED.events, 'event')} are counted, which is less than the week`;
  return {
    from: formatTime((isCut && events[0]?.time) || week.from),
    to: formatTime(to),
    events: events.length,
    current: current.effect,
    proposed: proposed.effect,
    warnings: isCut ? [cut] : [],
  };
}
