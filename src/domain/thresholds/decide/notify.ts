import type { Segment } from '../../shared/segment.ts';
import {
  cooldownKeyOf,
  type Notification,
  repeated,
  withNotification,
} from '../alerting/cooldown.ts';
import { isAlert } from '../thresholds.ts';
import type { Silence } from './records.ts';
import type { Outcome, State } from './types.ts';

export interface Notice extends Pick<Outcome, 'cooldown'> {
  readonly notify: boolean;
  readonly silenced: Silence | null;
}

/** Whether an event that has not notified does so now, as `next`, and otherwise why not. */
export function noticeOf(
  { calibration, cooldown = {} }: Pick<State, 'calibration' | 'cooldown'>,
  segment: Segment,
  mutedBy: string | undefined,
  next: Notification,
): Notice {
  if (mutedBy !== undefined) return { notify: false, silenced: { muted_by: mutedBy } };
  const key = isAlert(next.level) ? cooldownKeyOf(calibration, segment) : undefined;
  if (key === undefined) return { notify: isAlert(next.level), silenced: null };
  const first = repeated(cooldown, next, calibration.alerting?.cooldown_seconds ?? 0);
  if (first) return { notify: false, silenced: { repeat_of: first.event_id } };
  return { notify: true, silenced: null, cooldown: [key, withNotification(cooldown, next)] };
}
