import { MAX_SCORE } from '../../../domain/shared/scale.ts';
import { count } from '../../../domain/shared/wording.ts';
import { WEEKDAYS } from '../../../domain/thresholds/alerting-settings.ts';
import type { AlertingPreview } from '../../types.ts';
import { time } from '../../ui/format.ts';
import { Button, Check, Field, Select } from '../../ui/forms.tsx';
import { type Condition, EFFECTS, type RuleFields } from './fields.ts';

export function RuleEditor(props: {
  place: number;
  rule: RuleFields;
  /** What it would have done to the last week, once that is known. */
  effect: AlertingPreview['proposed']['rules'][number] | undefined;
  onChange: (rule: RuleFields) => void;
  onRemove: () => void;
  onRaise: () => void;
}) {
  const { place, rule, effect } = props;
  const { conditions, days } = rule;
  const set = (changes: Partial<RuleFields>) => props.onChange({ ...rule, ...changes });
  const typed = (value: string, keep: (text: string) => void) => ({
    value,
    onInput: ({ currentTarget }: { currentTarget: HTMLInputElement }) => keep(currentTarget.value),
  });
  const setCondition = (i: number, condition: Condition) =>
    set({ conditions: conditions.with(i, condition) });

  return (
    <fieldset class="stack rule">
      <legend>Rule {place + 1}</legend>
      <div class="row">
        <Field
          label="Name"
          placeholder="optional"
          size={14}
          {...typed(rule.name, (name) => set({ name }))}
        />
        <Select
          label="Effect"
          options={EFFECTS}
          value={rule.effect}
          onChange={(effect) => set({ effect })}
        />
        {rule.effect !== 'mute' && (
          <Field
            label="Points"
            type="number"
            class="short"
            required
            min={0}
            max={MAX_SCORE}
            {...typed(rule.points, (points) => set({ points }))}
          />
        )}
        <Field
          label="Hours"
          placeholder="all, or 22:00-06:00"
          size={16}
          {...typed(rule.hours, (hours) => set({ hours }))}
        />
        <fieldset class="row days">
          <legend>Days</legend>
          {WEEKDAYS.map((day) => (
            <Check
              key={day}
              label={day}
              checked={days.includes(day)}
              onChange={() =>
                set({ days: WEEKDAYS.filter((one) => days.includes(one) !== (one === day)) })
              }
            />
          ))}
        </fieldset>
      </div>
      {conditions.map((condition, i) => (
        <div class="row" key={i}>
          <Field
            label={i === 0 ? 'If the field' : 'And the field'}
            required
            size={14}
            {...typed(condition.name, (name) => setCondition(i, { ...condition, name }))}
          />
          <Field
            label="Is one of"
            placeholder="porch, gate"
            {...typed(condition.text, (text) => setCondition(i, { name: condition.name, text }))}
          />
          <Button class="quiet" onClick={() => set({ conditions: conditions.toSpliced(i, 1) })}>
            Remove condition
          </Button>
        </div>
      ))}
      <div class="row spread">
        <small>
          {conditions.length === 0 && 'It is for all events. '}
          {rule.until && `It ends on ${time(rule.until)}. `}
          {effect &&
            (rule.effect === 'lower'
              ? `Last week it would have added ${count(effect.alerts_added, 'alert')}, counted.`
              : `Last week it would have silenced ${count(effect.alerts_silenced, 'alert')}, counted.`)}
        </small>
        <div class="row">
          <Button
            class="quiet"
            onClick={() => set({ conditions: [...conditions, { name: '', text: '' }] })}
          >
            Add condition
          </Button>
          {place > 0 && (
            <Button class="quiet" onClick={props.onRaise}>
              Move up
            </Button>
          )}
          <Button class="quiet" onClick={props.onRemove}>
            Remove rule
          </Button>
        </div>
      </div>
    </fieldset>
  );
}
