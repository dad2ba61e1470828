import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import type { Calibrator, ChosenThreshold } from '../types.ts';
import { cuts, percent } from '../ui/format.ts';
import { Form, NumberField, Select, Submit } from '../ui/forms.tsx';
import { Card, Figure, Loaded } from '../ui/parts.tsx';
import { useWording } from '../ui/terms.ts';
import { LiveCard } from './live.tsx';
import { heldOutBy, referenceOf, rowsFor, type Source, useComputed } from './question.ts';
import { intervalOf } from './rate.ts';

const GOALS = [
  ['max_false_positive_rate', 'few false alarms'],
  ['max_false_negative_rate', 'few misses'],
  ['miss_cost', 'the least cost'],
] as const;

export function GoalCards({ calibrator, dataset }: { calibrator: Calibrator; dataset: Source }) {
  const [form, setForm] = useState({ goal: `${GOALS[0][0]}`, amount: '5', isAsked: false });
  const isCost = form.goal === 'miss_cost';
  const question = {
    ...rowsFor(calibrator),
    calibrator: referenceOf(calibrator),
    [form.goal]: Number(form.amount) / (isCost ? 1 : 100),
  };
  const load = useComputed<ChosenThreshold>(
    'evaluations/threshold',
    form.isAsked ? question : undefined,
    dataset,
  );

  return (
    <>
      <Card title="3. Set a goal">
        <Form onSubmit={() => (load.error ? load.reload() : setForm({ ...form, isAsked: true }))}>
          <Select
            label="I want"
            options={GOALS}
            value={form.goal}
            onChange={(goal) => setForm({ ...form, goal, isAsked: false })}
          />
          <NumberField
            label={isCost ? 'False alarms that a miss is worth' : 'At most, %'}
            min={0}
            value={form.amount}
            onInput={({ currentTarget }) =>
              setForm({ ...form, amount: currentTarget.value, isAsked: false })
            }
          />
          <Submit>Find thresholds</Submit>
        </Form>
        <div class="outcome" aria-live="polite">
          {form.isAsked && (
            <Loaded load={load}>{(found) => <Found found={found} by={calibrator} />}</Loaded>
          )}
        </div>
      </Card>
      <LiveCard calibrator={calibrator} thresholds={load.data?.thresholds ?? undefined} />
    </>
  );
}

function Found({ found, by }: { found: ChosenThreshold; by: Calibrator }) {
  const { thresholds, rounded, guarantee, rows } = found;
  const worded = useWording();
  if (!thresholds || !rounded) return <p>No thresholds meet this goal.</p>;
  const promise =
    by.holdout === null
      ? 'The calibrator was fitted on them, so there is no guarantee.'
      : guarantee
        ? `${worded(guarantee)}.`
        : 'This is the cheapest line on them, and carries no guarantee.';
  return (
    <>
      <p class="headline">{cuts(thresholds)}</p>
      <p>
        Calibrated scores from {thresholds.medium_threshold} up would raise an alert.
        {guarantee && by.holdout !== null && ' That line is certified for your goal.'}
      </p>
      <dl class="figures">
        {(
          [
            ['False alarms', 'benign rows', rounded.false_positive_rate],
            ['Misses', 'threats', rounded.false_negative_rate],
          ] as const
        ).map(([label, of, rate]) => (
          <Figure key={label} label={label} basis="counted" note={`of ${of}; ${intervalOf(rate)}`}>
            {percent(rate?.value)}
          </Figure>
        ))}
      </dl>
      <p class="muted">
        On {count(rows, 'row')} ({heldOutBy(by)}), with 95% intervals. {promise}
      </p>
    </>
  );
}
