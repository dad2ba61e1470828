import { useState } from 'preact/hooks';
import { listUsers, readCalibration, send, url } from '../api.ts';
import { currentUser, setParams } from '../route.ts';
import type { Calibrator, ChosenThreshold } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { cuts, percent } from '../ui/format.ts';
import { Button, Check, Form, NumberField, Select, Submit } from '../ui/forms.tsx';
import { useAction, useLoad } from '../ui/hooks.ts';
import { Card, Figure, Outcome, Tag, Warnings } from '../ui/parts.tsx';
import { referenceOf, rowsFor } from './question.ts';

const GOALS = [
  ['max_false_positive_rate', 'few false alarms'],
  ['max_false_negative_rate', 'few misses'],
  ['miss_cost', 'the least cost'],
] as const;

type Cuts = NonNullable<ChosenThreshold['thresholds']>;

export function GoalCards({
  calibrator,
  onChange,
}: {
  calibrator: Calibrator;
  onChange: () => Promise<void>;
}) {
  const [goal, setGoal] = useState<string>(GOALS[0][0]);
  const [found, setFound] = useState<ChosenThreshold>();
  const action = useAction();
  const isCost = goal === 'miss_cost';

  const find = ({ amount }: Record<string, string>) =>
    action.run(async () => {
      setFound(undefined);
      const question = {
        ...rowsFor(calibrator),
        calibrator: referenceOf(calibrator),
        [goal]: Number(amount) / (isCost ? 1 : 100),
      };
      const answer = await send<ChosenThreshold>('POST', url('evaluations/threshold'), question);
      setFound(answer);
      return answer.thresholds
        ? (answer.guarantee ?? 'This is the cheapest line on these rows, and carries no guarantee.')
        : 'No thresholds meet this goal.';
    });

  return (
    <>
      <Card title="3. Set a goal">
        <Form onSubmit={find}>
          <Select
            label="I want"
            options={GOALS}
            value={goal}
            onChange={(one) => {
              setGoal(one);
              setFound(undefined);
            }}
          />
          <NumberField
            label={isCost ? 'False alarms that a miss is worth' : 'At most, %'}
            name="amount"
            min={0}
            defaultValue="5"
            onInput={() => setFound(undefined)}
          />
          <Submit>Find thresholds</Submit>
        </Form>
        {found?.thresholds && (
          <dl class="figures">
            <Figure label="Thresholds">{cuts(found.thresholds)}</Figure>
            <Figure label="False alarms" note="of benign rows">
              {percent(found.rounded?.false_positive_rate?.value)}
            </Figure>
            <Figure label="Misses" note="of threats">
              {percent(found.rounded?.false_negative_rate?.value)}
            </Figure>
          </dl>
        )}
        <Outcome of={action} />
        <Warnings of={found?.warnings ?? []} />
      </Card>
      <LiveCard
        calibrator={calibrator}
        thresholds={found?.thresholds ?? undefined}
        onChange={onChange}
      />
    </>
  );
}

function LiveCard({
  calibrator,
  thresholds,
  onChange,
}: {
  calibrator: Calibrator;
  thresholds: Cuts | undefined;
  onChange: () => Promise<void>;
}) {
  const { name, version, active } = calibrator;
  const [holds, setHolds] = useState(true);
  const action = useAction();
  const users = useLoad(listUsers, []);
  const query = { user_id: currentUser() };

  async function activate(): Promise<void> {
    const details = `Every raw score that names ${name} then goes through this version. Policies keep the version that they were made with.`;
    if (!(await confirmed(`Activate ${referenceOf(calibrator)}?`, details, 'Activate'))) return;
    action.run(async () => {
      await send('POST', url(`calibrators/${name}/activate`), { version });
      await onChange();
      return `${referenceOf(calibrator)} is live.`;
    });
  }

  const apply = (given: Cuts) =>
    action.run(async () => {
      const { value: before } = await readCalibration(query.user_id);
      const early = active
        ? ''
        : ` They are meant for ${referenceOf(calibrator)}, which is not live yet.`;
      const details = `Its shared thresholds go from ${cuts(before)} to ${cuts(given)}${holds ? ', and it stops learning' : ''}. Segments set by hand keep theirs.${early}`;
      if (!(await confirmed(`Apply to the calibration ${query.user_id}?`, details, 'Apply')))
        return undefined;
      if (holds) await send('PATCH', url('calibration/learning', query), { strategy: 'off' });
      await send('PATCH', url('calibration', query), given);
      return `Applied ${cuts(given)}. Send events with a raw_score, and "calibrator": "${name}".`;
    });

  return (
    <Card
      title="4. Go live"
      note={thresholds ? undefined : 'Set a goal first, for thresholds to apply.'}
    >
      <div class="row middle">
        {active ? (
          <Tag tone="ok">{referenceOf(calibrator)} is live</Tag>
        ) : (
          <Button primary needs="admin" onClick={activate}>
            Activate {referenceOf(calibrator)}
          </Button>
        )}
        <Button
          primary={active}
          needs="admin"
          aria-disabled={!thresholds}
          onClick={() => thresholds && apply(thresholds)}
        >
          Apply thresholds
        </Button>
        <Select
          inline
          label="to the calibration"
          options={[...new Set([query.user_id, ...(users.data ?? [])])]}
          value={query.user_id}
          onChange={(user_id) => setParams({ user_id })}
        />
      </div>
      <Check
        label="Switch learning off, since a guarantee ends when the line moves"
        checked={holds}
        onChange={() => setHolds(!holds)}
      />
      <Outcome of={action} />
    </Card>
  );
}
