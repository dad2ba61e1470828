import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { effectOf } from '../../domain/thresholds/preview.ts';
import {
  cutsOf,
  publish,
  sameThresholds,
  type Thresholds,
} from '../../domain/thresholds/thresholds.ts';
import { ApiError, exchange, send, type Tagged, url } from '../api.ts';
import type { Calibration, Histogram, Recommendation } from '../types.ts';
import { number } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Empty, Figure, Outcome, Warnings } from '../ui/parts.tsx';
import { cuts } from './format.ts';
import { ScoreHistogram } from './histogram.tsx';

interface Props {
  readonly saved: Tagged<Calibration>;
  readonly bars: Histogram['points'];
  readonly recommendation: Recommendation;
  readonly onChange: () => Promise<void>;
}

const EFFECTS = { alerts: 'Alerts', false_alarms: 'False alarms', misses: 'Misses' } as const;

export function Editor({ saved, bars, recommendation, onChange }: Props) {
  /** With what it was begun from, since `saved` may be read again meanwhile. */
  const [draft, setDraft] = useState<{ thresholds: Thresholds; base: Tagged<Calibration> }>();
  const action = useAction();
  const query = { user_id: saved.value.user_id };
  const base = draft?.base ?? saved;
  const shown = draft?.thresholds ?? saved.value;
  const isChanged = !sameThresholds(shown, saved.value);
  const [before, after] = [effectOf([[bars, saved.value]]), effectOf([[bars, shown]])];

  async function finish(message: string): Promise<string> {
    await onChange();
    setDraft(undefined);
    return message;
  }

  /** Any counted feedback changes the tag, so a stale one is a conflict only if thresholds moved. */
  async function save(thresholds: Thresholds, etag = base.etag, tries = 5): Promise<string> {
    const target = url('calibration', query);
    try {
      await exchange('PATCH', target, publish(cutsOf(thresholds)), { etag });
      return finish(`Saved ${cuts(thresholds)}.`);
    } catch (error) {
      if (!(error instanceof ApiError) || error.status !== 412 || tries === 0) throw error;
    }
    const theirs = await exchange<Calibration>('GET', target);
    if (sameThresholds(theirs.value, base.value)) return save(thresholds, theirs.etag, tries - 1);
    await onChange();
    setDraft({ thresholds, base: theirs });
    throw new Error(
      `Not saved: since you opened this page, someone else or feedback has changed the thresholds from ${cuts(base.value)} to ${cuts(theirs.value)}. Save again to replace that with yours, or discard yours.`,
    );
  }

  async function reset(): Promise<string> {
    await send('POST', url('calibration/reset', query));
    return finish('Reset to the defaults.');
  }

  const { targets, warnings, alert_line_interval: interval } = recommendation;
  const hasEvents = bars.some(({ events }) => events > 0);
  const advised = recommendation.preview.proposed;
  return (
    <>
      {!hasEvents && (
        <Empty path={url('events', query)} args={`-d '{"event_id": 1, "risk_score": 61}'`}>
          No events in this period yet. Send one, and its score shows here:
        </Empty>
      )}
      <ScoreHistogram
        bars={bars}
        thresholds={shown}
        onChange={(thresholds) =>
          setDraft(sameThresholds(thresholds, saved.value) ? undefined : { thresholds, base })
        }
      />
      <dl class="figures">
        {Object.entries(EFFECTS).map(([field, label]) => {
          const [was, is] = [before, after].map(
            (effect) => effect[field as keyof typeof EFFECTS],
          ) as [number, number];
          const change = `${is > was ? '+' : '−'}${number(Math.abs(is - was))} from ${number(was)}`;
          return (
            <Figure key={field} label={label} note={is === was ? 'as now' : change}>
              {number(is)}
            </Figure>
          );
        })}
      </dl>
      <div class="row">
        <Button
          primary
          aria-disabled={!isChanged}
          onClick={() => isChanged && action.run(() => save(shown))}
        >
          Save
        </Button>
        <Button aria-disabled={!isChanged} onClick={() => action.run(() => finish(''))}>
          Discard
        </Button>
        <Button onClick={() => action.run(reset)}>Reset to defaults</Button>
      </div>
      <Outcome of={action} />
      {hasEvents && (
        <div class="callout row spread">
          <div>
            The evidence points to <b>{cuts(targets)}</b>:{' '}
            {count(advised.estimated_false_alarms ?? advised.false_alarms, 'false alarm')} and{' '}
            {count(advised.estimated_misses ?? advised.misses, 'miss', 'misses')}, reported or not.
            The best alert line probably lies from {interval.low} to {interval.high}.
            <Warnings of={warnings} />
          </div>
          <Button onClick={() => action.run(() => save(targets))}>Apply recommendation</Button>
        </div>
      )}
    </>
  );
}
