import { ALERTING_LIMITS } from '../../../domain/thresholds/alerting-settings.ts';
import { useAction } from '../../data/action.ts';
import { exchange } from '../../data/api.ts';
import { useAnswer } from '../../data/load.ts';
import type { Alerting } from '../../types.ts';
import { Button, Field, Form, Hinted } from '../../ui/forms.tsx';
import { Card, Loaded, Outcome } from '../../ui/parts.tsx';
import { useEdits } from '../edits.ts';
import { SaveRow } from '../save.tsx';
import { type Opened, urlOf } from '../scope.ts';
import { LABELS } from '../terms.ts';
import { fieldsOf, gapIn, ruleFieldsOf, settingsOf } from './fields.ts';
import { RuleEditor } from './rule.tsx';
import { SnoozeCard } from './snooze.tsx';
import { LastWeek, useLastWeek } from './week.tsx';

export function AlertingView({ of }: { of: Opened }) {
  return (
    <Loaded load={useAnswer<Alerting>(urlOf(of, '/alerting'))}>
      {(alerting) => (
        <>
          <SnoozeCard of={of} snoozes={alerting.rules.filter(({ snooze }) => snooze)} />
          <SettingsCard of={of} alerting={alerting} />
        </>
      )}
    </Loaded>
  );
}

function SettingsCard({ of, alerting }: { of: Opened; alerting: Alerting }) {
  const { segment_by } = of.learning;
  const saved = fieldsOf(alerting, segment_by);
  const edits = useEdits(`${of.drafts}alerting`, saved);
  const { shown, changes } = edits;
  const { rules } = shown;
  const action = useAction(shown);
  const gap = gapIn(shown);
  const week = useLastWeek(of, gap ? undefined : settingsOf(shown), saved);

  const save = () =>
    action.run(async (write) => {
      if (gap) throw new Error(gap);
      const target = urlOf(of, '/alerting');
      const { value, etag } = await exchange<Alerting>('GET', target);
      edits.refuseOverwriting(fieldsOf(value, segment_by), changes);
      const settings = settingsOf(shown);
      // The list replaces the snoozes too, so those of this moment go back in.
      settings.rules.push(...value.rules.filter(({ snooze }) => snooze));
      const changed = Object.entries(settings).filter(([name]) => name in changes);
      await write('PATCH', target, Object.fromEntries(changed), { etag });
      return 'Saved.';
    }, edits.settle);

  const typed = (name: 'cooldown_seconds' | 'cooldown_by' | 'time_zone') => ({
    label: LABELS[name],
    value: shown[name],
    onInput: ({ currentTarget }: { currentTarget: HTMLInputElement }) =>
      edits.set({ [name]: currentTarget.value }),
  });
  const added = () => ({ ...ruleFieldsOf({}), conditions: [{ name: segment_by, text: '' }] });

  return (
    <Card
      title="Cooldown and rules"
      note="They say which alerts reach someone. Every event is still stored, and can be reviewed."
    >
      <Form needs="admin" class="stack" onSubmit={save}>
        <div class="grid settings">
          <Hinted hint="After a notification, further alerts are repeats for this long.">
            <Field
              type="number"
              step="any"
              required
              min={0}
              max={ALERTING_LIMITS.cooldownSeconds}
              {...typed('cooldown_seconds')}
            />
          </Hinted>
          <Hinted hint="Fields, with commas. With none, all events share one cooldown.">
            <Field {...typed('cooldown_by')} />
          </Hinted>
          <Hinted
            hint={`For the rules' hours. Yours is ${Intl.DateTimeFormat().resolvedOptions().timeZone}.`}
          >
            <Field required list="zones" {...typed('time_zone')} />
            <datalist id="zones">
              {Intl.supportedValuesOf('timeZone').map((zone) => (
                <option key={zone} value={zone} />
              ))}
            </datalist>
          </Hinted>
        </div>
        {rules.map((rule, i) => (
          <RuleEditor
            key={i}
            place={i}
            rule={rule}
            effect={week.data?.proposed.rules[i]}
            onChange={(next) => edits.set({ rules: rules.with(i, next) })}
            onRemove={() => edits.set({ rules: rules.toSpliced(i, 1) })}
            onRaise={() => edits.set({ rules: rules.toSpliced(i, 1).toSpliced(i - 1, 0, rule) })}
          />
        ))}
        <div class="row middle">
          <Button onClick={() => edits.set({ rules: [...rules, added()] })}>Add a rule</Button>
          {rules.length > 1 && (
            <small>
              Any rule that mutes applies. Of those that move thresholds, the first does.
            </small>
          )}
        </div>
        <SaveRow isChanged={Object.keys(changes).length > 0} onDiscard={edits.discard} />
      </Form>
      <Outcome of={action} />
      <h3>What they would have done to the last week</h3>
      {gap ? <p class="muted">{gap}</p> : <LastWeek load={week} />}
    </Card>
  );
}
