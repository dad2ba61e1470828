import { useState } from 'preact/hooks';
import { useAction } from '../data/action.ts';
import { url } from '../data/api.ts';
import { useWholeList } from '../data/load.ts';
import { ifStillHere, linkTo, setParams } from '../route.ts';
import { useChosen } from '../scores/chosen.ts';
import { useComputed } from '../scores/question.ts';
import type { Backtest, Page, Policy, Tuned, Uploaded } from '../types.ts';
import { Button, Form, NumberField, Select, Submit } from '../ui/forms.tsx';
import { Card, Loaded, Outcome } from '../ui/parts.tsx';
import { BacktestResult } from './backtest.tsx';

interface Props {
  readonly policy: Policy;
  readonly versions: readonly Policy[];
}

export function TrialCard(props: Props) {
  const load = useWholeList<Page<Uploaded>>('datasets');
  return (
    <Card
      title={`Backtest and tune version ${props.policy.version}`}
      note="A backtest shows what it would have done with a dataset's rows. Tuning adds a version whose cuts stay within the two limits that you set."
    >
      <Loaded load={load}>
        {({ items }) =>
          items.length > 0 ? (
            <Trial {...props} datasets={items} />
          ) : (
            <p>
              Both take a dataset. <a href={linkTo('scores')}>Upload one</a> with scores and
              outcomes.
            </p>
          )
        }
      </Loaded>
    </Card>
  );
}

function Trial({ policy, versions, datasets }: Props & { datasets: readonly Uploaded[] }) {
  // Rows that a calibrator was fitted on would flatter it.
  const part = policy.inputs.some(({ calibrator }) => calibrator) ? 'test' : '';
  const [choice, setChoice] = useState({ dataset: '', part, against: '', segment_by: '' });
  const [mapped, setMapped] = useState<Record<string, string>>({});
  const field = (name: keyof typeof choice) => ({
    value: choice[name],
    onChange: (value: string) => setChoice({ ...choice, [name]: value }),
  });

  const source = useChosen(datasets, ({ name }) => name, choice.dataset || undefined) as Uploaded;
  const known = (column = '') => (source.columns.includes(column) ? column : undefined);
  const against = versions.find(({ version, active }) =>
    choice.against ? `${version}` === choice.against : active,
  );
  const unmatchedIn = (...sides: (Policy | undefined)[]) =>
    [...new Set(sides.flatMap((side) => side?.inputs.map(({ name }) => name) ?? []))].filter(
      (name) => !known(name),
    );
  const questionFor = (...sides: (Policy | undefined)[]) => ({
    dataset: source.name,
    version: policy.version,
    part: choice.part || undefined,
    segment_by: known(choice.segment_by),
    columns: Object.fromEntries(unmatchedIn(...sides).map((name) => [name, known(mapped[name])])),
  });

  // A backtest is run when it is asked for, and ends with any change to its question.
  const question = { ...questionFor(policy, against), against: against?.version };
  const [asked, setAsked] = useState<object>();
  const isAsked = JSON.stringify(asked) === JSON.stringify(question);
  const path = `policies/${policy.name}`;
  const backtest = useComputed<Backtest>(`${path}/backtest`, isAsked ? asked : undefined, source);
  const action = useAction([questionFor(policy), policy.active]);

  function tune({ accepts, rejects }: Record<string, string>): void {
    const here = ifStillHere();
    const limits = {
      ...questionFor(policy),
      max_false_accept_rate: Number(accepts) / 100,
      max_false_reject_rate: Number(rejects) / 100,
    };
    let version: number;
    action.run(
      async (write) => {
        ({ version } = await write<Tuned>('POST', url(`${path}/tune`), limits, { isLong: true }));
        return `Tuned as version ${version}, which is not live yet.`;
      },
      () =>
        here(() => {
          setAsked({ ...question, version });
          setParams({ policy: policy.name, version });
        }),
    );
  }

  return (
    <>
      <div class="row">
        <Select
          label="Dataset"
          options={datasets.map(({ name }) => name)}
          {...field('dataset')}
          value={source.name}
        />
        <Select label="Rows" none="all" options={[['test', 'the test part']]} {...field('part')} />
        {unmatchedIn(policy, against).map((name) => (
          <Select
            key={name}
            label={`Column of ${name}`}
            none="choose"
            options={source.columns}
            value={known(mapped[name]) ?? ''}
            onChange={(column) => setMapped({ ...mapped, [name]: column })}
          />
        ))}
        <Select
          label="Segment by"
          none="nothing"
          options={source.columns}
          {...field('segment_by')}
          value={question.segment_by ?? ''}
        />
        <Select
          label="Against"
          none="the live version"
          options={versions.map(({ version }) => version)}
          {...field('against')}
        />
        <Button primary onClick={() => (backtest.error ? backtest.reload() : setAsked(question))}>
          Run backtest
        </Button>
      </div>
      <Form needs="admin" onSubmit={tune}>
        <NumberField
          label="False accepts, at most %"
          name="accepts"
          min={0}
          max={99}
          defaultValue="1"
        />
        <NumberField
          label="False rejects, at most %"
          name="rejects"
          min={0}
          max={99}
          defaultValue="1"
        />
        <Submit>Tune</Submit>
      </Form>
      <Outcome of={action} />
      {isAsked && <Loaded load={backtest}>{(result) => <BacktestResult result={result} />}</Loaded>}
    </>
  );
}
