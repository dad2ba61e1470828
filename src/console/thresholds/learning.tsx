import { useState } from 'preact/hooks';
import { STRATEGIES } from '../../domain/thresholds/calibration.ts';
import { UNREVIEWED } from '../../domain/thresholds/outcomes.ts';
import { send, url } from '../api.ts';
import type { Learning } from '../types.ts';
import { Field, Form, Select } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Card, Outcome } from '../ui/parts.tsx';

const MEANINGS: Readonly<Record<Learning['strategy'], string>> = {
  decay: 'Each mistake that is reported nudges the thresholds.',
  evidence: 'The thresholds follow all recent feedback, to where mistakes cost least.',
  budget: 'Once a day, the alert line goes as low as the budget allows.',
  off: 'Feedback is counted, and moves nothing.',
};

export function LearningCard(props: {
  user: string;
  learning: Learning;
  onChange: () => Promise<void>;
}) {
  const [changes, setChanges] = useState<Partial<Record<keyof Learning, string>>>({});
  const { strategy, miss_cost, unreviewed, alerts_per_day } = { ...props.learning, ...changes };
  const action = useAction();
  const set = (field: keyof Learning) => (value: string) =>
    setChanges({ ...changes, [field]: value });

  const save = () =>
    action.run(async () => {
      const target = url('calibration/learning', { user_id: props.user });
      const saved = await send<Learning>('PATCH', target, changes);
      await props.onChange();
      setChanges({});
      return `Saved. The strategy is ${saved.strategy}.`;
    });

  return (
    <Card title="Learning" note={MEANINGS[strategy as Learning['strategy']]}>
      <Form onSubmit={save}>
        <Select label="Strategy" options={STRATEGIES} value={strategy} onChange={set('strategy')} />
        {strategy === 'budget' && (
          <Field
            label="Alerts a day"
            type="number"
            step="any"
            required
            value={alerts_per_day ?? ''}
            onInput={(event) => set('alerts_per_day')(event.currentTarget.value)}
          />
        )}
        <Select
          label="Events with no feedback are"
          options={UNREVIEWED}
          value={unreviewed}
          onChange={set('unreviewed')}
        />
        <Field
          label="False alarms that a miss is worth"
          type="number"
          step="any"
          value={miss_cost}
          onInput={(event) => set('miss_cost')(event.currentTarget.value)}
        />
        <button type="submit" class={Object.keys(changes).length > 0 ? 'primary' : undefined}>
          Save learning
        </button>
      </Form>
      <Outcome of={action} />
    </Card>
  );
}
