import { count } from '../../../domain/shared/wording.ts';
import { type Load, useAnswer, useSettled } from '../../data/load.ts';
import type { Alerting, AlertingPreview } from '../../types.ts';
import { change, number, time } from '../../ui/format.ts';
import { type Basis, Figure, Loaded } from '../../ui/parts.tsx';
import { type Opened, urlOf } from '../scope.ts';

/**
 * The service goes through the week's events for this, so it is asked only when the `proposed` settings
 * change, or those `inForce`. The answer says what time it is for.
 */
export function useLastWeek(of: Opened, proposed: Partial<Alerting> | undefined, inForce?: object) {
  const body = useSettled(proposed);
  return useAnswer<AlertingPreview>(body && urlOf(of, '/alerting/preview'), {
    body,
    dependsOn: inForce,
    isHeld: true,
  });
}

const FIGURES: readonly [string, Basis, (of: AlertingPreview['current']) => number][] = [
  ['Notifications', 'counted', ({ notified }) => notified],
  ['Repeats', 'counted', ({ repeats }) => repeats],
  ['Muted', 'counted', ({ muted }) => muted],
  ['False alarms sent', 'reported', ({ reported }) => reported.false_alarms_notified],
  ['Threats not sent', 'reported', ({ reported }) => reported.threats_silenced],
];

export function LastWeek({ load }: { load: Load<AlertingPreview> }) {
  return (
    <Loaded load={load}>
      {({ proposed: is, current: was, events, from, to }) => (
        <>
          <dl class="figures">
            {FIGURES.map(([label, basis, countIn]) => (
              <Figure
                key={label}
                label={label}
                basis={basis}
                note={change(countIn(was), countIn(is))}
              >
                {number(countIn(is))}
              </Figure>
            ))}
          </dl>
          <small>
            Of {count(events, 'event')} from {time(from)} to {time(to)}, all judged by the
            thresholds as they were at the end, and without snoozes. A threat that is a repeat
            counts as not sent, though the alert before it was.
          </small>
        </>
      )}
    </Loaded>
  );
}
