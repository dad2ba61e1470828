import { useState } from 'preact/hooks';
import { useUsers } from '../data/access.ts';
import { useAction } from '../data/action.ts';
import { currentUser, setParams } from '../route.ts';
import type { Calibrator } from '../types.ts';
import { Button, Check, Select } from '../ui/forms.tsx';
import { Card, Loaded, Outcome, Tag } from '../ui/parts.tsx';
import { type Application, goLive } from './activation.tsx';
import { referenceOf } from './question.ts';

export function LiveCard(props: {
  calibrator: Calibrator;
  thresholds: Application['thresholds'] | undefined;
}) {
  const { calibrator, thresholds } = props;
  const [stop_learning, setStopLearning] = useState(true);
  const user_id = currentUser();
  const action = useAction([calibrator.active, thresholds]);
  const users = useUsers();
  const reference = referenceOf(calibrator);
  const run = (applied?: Application) => action.run((write) => goLive(write, calibrator, applied));

  return (
    <Card
      title="4. Go live"
      note={
        thresholds
          ? `The thresholds are meant for ${reference}, so they go live together with it.`
          : 'Set a goal first, for thresholds to apply.'
      }
    >
      <div class="row middle">
        {calibrator.active ? (
          <Tag tone="ok">{reference} is live</Tag>
        ) : (
          <Button needs="admin" onClick={() => run()}>
            Activate {reference}
          </Button>
        )}
        <Button
          primary
          needs="admin"
          aria-disabled={!thresholds}
          onClick={() => thresholds && run({ user_id, thresholds, stop_learning })}
        >
          Apply thresholds
        </Button>
        <Loaded load={users}>
          {(names) => (
            <Select
              inline
              label="to the calibration"
              options={[...new Set([...names, user_id])]}
              value={user_id}
              onChange={(name) => setParams({ user_id: name })}
            />
          )}
        </Loaded>
      </div>
      <Check
        label="Switch learning off, since a guarantee ends when the line moves"
        checked={stop_learning}
        onChange={() => setStopLearning(!stop_learning)}
      />
      <Outcome of={action} />
    </Card>
  );
}
