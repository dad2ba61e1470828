import { useState } from 'preact/hooks';
import { count } from '../../../domain/shared/wording.ts';
import { isSameWhen } from '../../../domain/thresholds/alerting/check.ts';
import { endOf } from '../../../domain/thresholds/alerting-settings.ts';
import { useMay } from '../../data/access.ts';
import { useAction } from '../../data/action.ts';
import { get } from '../../data/api.ts';
import { useWholeList } from '../../data/load.ts';
import { bound } from '../../route.ts';
import type { Alerting, Segments } from '../../types.ts';
import { confirmed } from '../../ui/confirm.tsx';
import { time } from '../../ui/format.ts';
import { Button, Form, Select, Submit } from '../../ui/forms.tsx';
import { Card, Loaded, Outcome } from '../../ui/parts.tsx';
import { type Opened, urlOf } from '../scope.ts';
import { nounOf, segmentText } from '../terms.ts';
import type { Rule } from './fields.ts';
import { useLastWeek } from './week.tsx';

const MINUTES = [
  ['30', '30 minutes'],
  ['120', '2 hours'],
  ['480', '8 hours'],
  ['1440', 'a day'],
] as const;
const ADMINS_ONLY = ['10080', 'a week'] as const;

/** A snooze replaces one of the same events, so one this short ends that. */
const AN_INSTANT = 1e-6;

export function SnoozeCard({ of, snoozes }: { of: Opened; snoozes: readonly Rule[] }) {
  const { segment_by } = of.learning;
  const segments = useWholeList<Segments>(
    'calibration/segments',
    { user_id: of.user },
    { isHeld: ({ items }) => items.length > 0 },
  );
  const [minutes, setMinutes] = useState<string>(MINUTES[1][0]);
  const lengths = useMay('admin') ? [...MINUTES, ADMINS_ONLY] : MINUTES;
  const chosen = bound('value');
  const when = chosen.value ? { [segment_by]: chosen.value } : {};
  const week = useLastWeek(of, { cooldown_seconds: 0, rules: [{ when, mute: true }] });
  const action = useAction(snoozes);

  const target = urlOf(of, '/alerting');
  const start = () =>
    action.run(async (write) => {
      const { rules } = await get<Alerting>(target);
      const running = rules.find((rule) => rule.snooze && isSameWhen(rule, { when }));
      const isLonger = running && endOf(running) > Date.now() + 60_000 * Number(minutes);
      const details = `One for ${segmentText(when)} runs until ${time(running?.until ?? null)}.`;
      if (isLonger && !(await confirmed('Cut that snooze short?', details, 'Cut it short')))
        return undefined;
      await write('POST', urlOf(of, '/alerting/snooze'), { when, minutes: Number(minutes) });
      return 'Snoozed.';
    });
  const end = ({ when }: Rule) =>
    action.run(async (write) => {
      await write('POST', urlOf(of, '/alerting/snooze'), { when, minutes: AN_INSTANT });
      return 'The snooze has ended.';
    });

  return (
    <Card title="Snooze" note="Mutes alerts for a while, and ends by itself.">
      {snoozes.map((rule) => {
        const what = segmentText(rule.when);
        return (
          <div key={what} class="callout row spread">
            <p>
              Snoozed until {time(rule.until ?? null)}: <b>{what}</b>
            </p>
            <Button needs="write" aria-label={`End now: ${what}`} onClick={() => end(rule)}>
              End now
            </Button>
          </div>
        );
      })}
      <Loaded load={segments} hidesWarnings>
        {({ items }) => (
          <Form needs="write" onSubmit={start}>
            <Select
              label={`Which ${nounOf(segment_by)}`}
              none="all events"
              options={[...new Set([chosen.value, ...items.map(({ value }) => value)])]
                .filter(Boolean)
                .sort()}
              {...chosen}
            />
            <Select label="For" options={lengths} value={minutes} onChange={setMinutes} />
            <Submit>Snooze</Submit>
          </Form>
        )}
      </Loaded>
      <Loaded load={week}>
        {({ proposed: { muted, reported } }) => (
          <small>
            To judge what you might miss: in the last week, such events raised{' '}
            {count(muted, 'alert')} (counted), with {count(reported.threats_silenced, 'threat')}{' '}
            among them (reported).
          </small>
        )}
      </Loaded>
      <Outcome of={action} />
    </Card>
  );
}
