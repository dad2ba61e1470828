import { useState } from 'preact/hooks';
import { list, send, url } from '../api.ts';
import { linkTo } from '../route.ts';
import type { Backtest, Dataset, NewVersion, Policy } from '../types.ts';
import { Button, Form, NumberField, Select, Submit } from '../ui/forms.tsx';
import { useAction, useLoad } from '../ui/hooks.ts';
import { Card, Loaded, Outcome } from '../ui/parts.tsx';
import { BacktestResult } from './backtest.tsx';

interface Props {
  readonly policy: Policy;
  readonly versions: readonly Policy[];
  readonly onAdded: (made: Policy) => Promise<void>;
}

export function TrialCard(props: Props) {
  const load = useLoad(() => list<Dataset>('datasets'), []);
  return (
    <Card
      title={`Backtest and tune version ${props.policy.version}`}
      note="A backtest shows what it would have done with a dataset's rows. Tuning adds a version whose cuts keep both error rates."
    >
      <Loaded load={load}>
        {(datasets) =>
          datasets.length > 0 ? (
            <Trial {...props} datasets={datasets} />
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

function Trial({ policy, versions, datasets, onAdded }: Props & { datasets: readonly Dataset[] }) {
  // Rows that a calibrator was fitted on would flatter it.
  const part = policy.inputs.some(({ calibrator }) => calibrator) ? 'test' : '';
  const [choice, setChoice] = useState({ dataset: '', part, against: '', segment_by: '' });
  const [mapped, setMapped] = useState<Record<string, string>>({});
  const [result, setResult] = useState<Backtest>();
  const action = useAction();
  const field = (name: keyof typeof choice) => ({
    value: choice[name],
    onChange(value: string): void {
      setChoice({ ...choice, [name]: value });
      setResult(undefined);
    },
  });

  const source = (datasets.find(({ name }) => name === choice.dataset) ?? datasets[0]) as Dataset;
  const known = (column = '') => (source.columns.includes(column) ? column : undefined);
  const against = versions.find(({ version, active }) =>
    choice.against ? `${version}` === choice.against : active,
  );
  const unmatched = [
    ...new Set([...policy.inputs, ...(against?.inputs ?? [])].map(({ name }) => name)),
  ].filter((name) => !known(name));

  /** Asks about the version on show. */
  function ask<Answer>(path: string, more: object): Promise<Answer> {
    setResult(undefined);
    return send('POST', url(`policies/${policy.name}/${path}`), {
      dataset: source.name,
      version: policy.version,
      part: choice.part || undefined,
      segment_by: known(choice.segment_by),
      columns: Object.fromEntries(unmatched.map((name) => [name, known(mapped[name])])),
      ...more,
    });
  }

  const backtest = () =>
    action.run(
      async () => void setResult(await ask<Backtest>('backtest', { against: against?.version })),
    );

  const tune = ({ accepts, rejects }: Record<string, string>) =>
    action.run(async () => {
      const rates = {
        max_false_accept_rate: Number(accepts) / 100,
        max_false_reject_rate: Number(rejects) / 100,
      };
      const made = await ask<NewVersion & { backtest: Backtest }>('tune', rates);
      await onAdded(made);
      setResult({ ...made.backtest, warnings: [...made.warnings, ...made.backtest.warnings] });
      return `Tuned as version ${made.version}, which is not live yet.`;
    });

  return (
    <>
      <div class="row">
        <Select
          label="Dataset"
          options={datasets.map(({ name }) => name)}
          {...field('dataset')}
          value={source.name}
        />
        <Select label="Rows" none="all" options={[['test', 'held out']]} {...field('part')} />
        {unmatched.map((name) => (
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
        />
        <Select
          label="Against"
          none="the live version"
          options={versions.map(({ version }) => version)}
          {...field('against')}
        />
        <Button primary onClick={backtest}>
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
      {result?.version === policy.version && <BacktestResult result={result} />}
    </>
  );
}
