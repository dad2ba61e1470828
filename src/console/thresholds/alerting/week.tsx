import { count } from '../../../domain/shared/wording.ts';
import { all, type Load, useAnswer, useSettled } from '../../data/load.ts';
import type { Alerting, AlertingPreview } from '../../types.ts';
import { change, number, time } from '../../ui/format.ts';
import { type Basis, Figure, Loaded, Warnings } from '../../ui/parts.tsx';
import { type Opened, urlOf } from '../scope.ts';

/** The service goes through the week's events for this, so it is asked once, and says for what time. */
export function useLastWeek(of: Opened, settings: Partial<Alerting> | undefined) {
  const body = useSettled(settings);
  return useAnswer<AlertingPreview>(body && urlOf(of, '/alerting/preview'), { body, isHeld: true });
}

const FIGURES: readonly [string, Basis, (of: AlertingPreview) => number][] = [
  ['Notifications', 'counted', ({ notified }) => notified],
  ['Repeats', 'counted', ({ repeats }) => repeats],
  ['Muted', 'counted', ({ muted }) => muted],
  ['False alarms sent', 'reported', ({ reported }) => reported.false_alarms_notified],
  ['Threats not sent', 'reported', ({ reported }) => reported.threats_silenced],
];

export function LastWeek(props: Record<'inForce' | 'proposed', Load<AlertingPreview>>) {
  return (
    <Loaded load={all(props.proposed, props.inForce)} hidesWarnings>
      {([is, was]) => (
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
            Of {count(is.events, 'event')} from {time(is.from)} to {time(is.to)}, all judged by the
            latest thresholds, and without snoozes. A threat that is a repeat counts as not sent,
            though the alert before it was.
          </small>
          <Warnings of={is.warnings} />
        </>
      )}
    </Loaded>
  );
}
