import { send } from '../api.ts';
import type { Learning } from '../types.ts';
import { Button, Form, NumberField, Submit } from '../ui/forms.tsx';
import { useAction, useDraft } from '../ui/hooks.ts';
import { Card, Outcome, Tag } from '../ui/parts.tsx';
import { urlOf } from './scope.ts';

type Settings = Learning & { readonly decay_factor: number };

const ANSWERS: readonly [answer: string, effect: string, settings: Partial<Settings>][] = [
  [
    'Every event, and both false alarms and misses',
    'Thresholds go to where mistakes cost least.',
    { strategy: 'evidence', unreviewed: 'correct' },
  ],
  [
    'Every event, and a verdict on some, right or wrong',
    'The same, from reviewed events alone. Audit some quiet ones.',
    { strategy: 'evidence', unreviewed: 'unknown' },
  ],
  [
    'Every event, and false alarms only, or no feedback',
    'Each day the alert line goes as low as a budget allows.',
    { strategy: 'budget' },
  ],
  ['Mistakes, but not the other events', 'Each one nudges the thresholds.', { strategy: 'decay' }],
  ['I set the thresholds myself', 'Feedback is counted, and moves nothing.', { strategy: 'off' }],
];

/** Where each matters. */
const NUMBERS: readonly [
  name: keyof Settings,
  label: string,
  max: number,
  strategies?: string[],
][] = [
  ['alerts_per_day', 'Alerts a day', 1e9, ['budget']],
  ['miss_cost', 'False alarms that a miss is worth', 1e6],
  ['audit_rate', 'Audit rate, 0 to 1', 1],
  ['decay_factor', 'Decay factor, 0 to 1', 1],
  ['max_drift', 'Furthest move, in points', 100, ['budget', 'decay']],
];

const USUAL_AUDIT_RATE = 0.05;

export function LearningCard({
  user,
  settings,
  onChange,
}: {
  user: string;
  settings: Settings;
  onChange: () => Promise<void>;
}) {
  const target = urlOf({ user }, '/learning');
  const [changes, setChanges] = useDraft<Partial<Record<keyof Settings, unknown>>>(target);
  const shown = { ...settings, ...changes };
  const action = useAction();

  function choose(chosen: Partial<Settings>): void {
    const needsAudit = chosen.unreviewed === 'unknown' && Number(shown.audit_rate) === 0;
    setChanges({ ...changes, ...chosen, ...(needsAudit && { audit_rate: USUAL_AUDIT_RATE }) });
  }

  const save = () =>
    action.run(async () => {
      const { decay_factor, ...learning } = changes ?? {};
      const { strategy, warnings = [] } = await send<Learning & { warnings?: string[] }>(
        'PATCH',
        target,
        learning,
      );
      if (decay_factor !== undefined) await send('PATCH', urlOf({ user }), { decay_factor });
      await onChange();
      setChanges(undefined);
      return [`Saved. The strategy is ${strategy}.`, ...warnings].join(' ');
    });

  return (
    <Card title="Learning">
      <Form needs="admin" class="stack" onSubmit={save}>
        <fieldset class="choices">
          <legend>What are you able to report?</legend>
          {ANSWERS.map(([answer, effect, chosen]) => (
            <label key={answer} class="inline check">
              <input
                type="radio"
                name="answer"
                checked={Object.entries(chosen).every(
                  ([name, value]) => shown[name as keyof Settings] === value,
                )}
                onChange={() => choose(chosen)}
              />
              <div>
                {answer}
                <br />
                <small>
                  <b>{chosen.strategy}</b>: {effect}
                </small>
              </div>
            </label>
          ))}
        </fieldset>
        <div class="row">
          {NUMBERS.filter(
            ([, , , strategies]) => strategies?.includes(`${shown.strategy}`) ?? true,
          ).map(([name, label, max]) => (
            <NumberField
              key={name}
              label={label}
              min={0}
              max={max}
              value={`${shown[name] ?? ''}`}
              onInput={({ currentTarget }) =>
                setChanges({ ...changes, [name]: currentTarget.value })
              }
            />
          ))}
        </div>
        <p class="muted">
          The audit rate is the share of quiet events that are put up for review. The decay factor
          is how far one feedback moves the thresholds.
        </p>
        <div class="row middle">
          <Submit>Save learning</Submit>
          {changes && <Button onClick={() => setChanges(undefined)}>Discard changes</Button>}
          {changes && <Tag tone="warning">not saved</Tag>}
        </div>
      </Form>
      <Outcome of={action} />
    </Card>
  );
}
