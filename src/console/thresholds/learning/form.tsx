import { useAction } from '../../data/action.ts';
import { exchange, get } from '../../data/api.ts';
import type { Calibration, Learning } from '../../types.ts';
import { Field, Form, Hinted, Radios } from '../../ui/forms.tsx';
import { Card, Outcome } from '../../ui/parts.tsx';
import { useEdits } from '../edits.ts';
import { SaveRow } from '../save.tsx';
import { type Opened, urlOf } from '../scope.ts';
import { LABELS } from '../terms.ts';
import { ANSWERS, type Fields, fieldsOf, NUMBERS, numbersOnShow, settingsOf } from './fields.ts';

const MISS_REPORTS = [
  ['yes', 'Yes'],
  ['no', 'No'],
  ['auto', 'I do not know'],
] as const;

export function LearningCard({ of: { user, source, saved, learning, drafts } }: { of: Opened }) {
  const target = urlOf({ user }, '/learning');
  const edits = useEdits(
    `${drafts}learning`,
    fieldsOf({ ...learning, decay_factor: saved.value.decay_factor }),
  );
  const { shown } = edits;
  const numbers = numbersOnShow(shown);
  const action = useAction(shown);

  // What was typed under another answer, and is now hidden, is neither checked nor saved.
  const isOnShow = (name: string) => !(name in NUMBERS) || numbers.some(([one]) => one === name);
  const changes: Partial<Fields> = Object.fromEntries(
    Object.entries(edits.changes).filter(([name]) => isOnShow(name)),
  );

  const save = () =>
    action.run(async (write) => {
      const { decay_factor: inForce } = await get<Calibration>(source);
      const { value, etag } = await exchange<Learning>('GET', target);
      edits.refuseOverwriting(fieldsOf({ ...value, decay_factor: inForce }), changes);
      const { decay_factor, strategy, ...others } = changes;
      const body = { ...others, ...(strategy && settingsOf(shown)) };
      const after = await write<Learning>('PATCH', target, body, { etag });
      if (decay_factor !== undefined) {
        await write('PATCH', urlOf({ user }), { decay_factor }).catch(({ message }: Error) => {
          throw new Error(`Saved, but for the decay_factor: ${message}`);
        });
      }
      return `Saved. The strategy is ${after.strategy}.`;
    }, edits.settle);

  const bound = (name: keyof Fields) => ({
    value: shown[name],
    onChange: (value: string) => edits.set({ [name]: value }),
  });
  const typed = (name: Exclude<keyof Fields, 'strategy'>) => ({
    label: LABELS[name],
    required: true,
    value: shown[name],
    onInput: ({ currentTarget }: { currentTarget: HTMLInputElement }) =>
      edits.set({ [name]: currentTarget.value }),
  });
  const isBlind = shown.miss_reports !== 'yes' && Number(shown.audit_rate) === 0;

  return (
    <Card title="How the thresholds move">
      <Form needs="admin" class="stack" onSubmit={save}>
        <Radios
          class="choices"
          label="What will people report?"
          options={Object.entries(ANSWERS).map(([name, { text, effect, settings }]) => [
            name,
            <div key={name}>
              {text}
              <br />
              <small>
                <b>{settings.strategy}</b>: {effect}
              </small>
            </div>,
          ])}
          {...bound('strategy')}
        />
        <Hinted
          hint={
            isBlind
              ? 'A miss is a threat that raised no alert. If nobody reports those, set an audit rate such as 0.2, or they cannot be known.'
              : 'A miss is a threat that raised no alert.'
          }
        >
          <Radios
            class="row radios question"
            label={LABELS.miss_reports}
            options={MISS_REPORTS}
            {...bound('miss_reports')}
          />
        </Hinted>
        <div class="grid settings">
          {numbers.map(([name, { hint, max, isWhole }]) => (
            <Hinted key={name} hint={hint}>
              <Field type="number" min={0} max={max} step={isWhole ? 1 : 'any'} {...typed(name)} />
            </Hinted>
          ))}
          <Hinted hint="The field of an event that Segments lists.">
            <Field size={14} {...typed('segment_by')} />
          </Hinted>
        </div>
        <SaveRow isChanged={Object.keys(changes).length > 0} onDiscard={edits.discard} />
      </Form>
      <Outcome of={action} />
    </Card>
  );
}
