import { STRATEGIES } from '../../domain/calibration.ts';
import { UNREVIEWED } from '../../domain/evidence/outcomes.ts';
import { send, url } from '../api.ts';
import type { Learning } from '../types.ts';
import { Field, Select } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Card, Outcome } from '../ui/parts.tsx';

const MEANINGS: Readonly<Record<Learning['strategy'], string>> = {
  decay: 'Each mistake that is reported nudges the thresholds.',
  evidence: 'The thresholds follow all recent feedback, to where mistakes cost least.',
  off: 'Feedback is counted, and moves nothing.',
};

export function LearningCard(props: {
  user: string;
  learning: Learning;
  onChange: () => Promise<void>;
}) {
  const { strategy, miss_cost, unreviewed } = props.learning;
  const action = useAction();
  const set = (field: keyof Learning) => (value: string) =>
    action.run(async () => {
      await send('PATCH', url('calibration/learning', { user_id: props.user }), { [field]: value });
      await props.onChange();
      return `Saved ${field} ${value}.`;
    });

  return (
    <Card title="Learning" note={MEANINGS[strategy]}>
      <div class="row">
        <Select label="Strategy" options={STRATEGIES} value={strategy} onChange={set('strategy')} />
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
          defaultValue={miss_cost}
          onChange={(event) => set('miss_cost')(event.currentTarget.value)}
        />
      </div>
      <Outcome of={action} />
    </Card>
  );
}
