import { useEffect, useState } from 'preact/hooks';
import { ACTIONS } from '../../domain/policies/policy.ts';
import { count } from '../../domain/shared/wording.ts';
import { list, send, url } from '../api.ts';
import type { Backtest, Dataset, Policy } from '../types.ts';
import { number, percent, words } from '../ui/format.ts';
import { Button, Select } from '../ui/forms.tsx';
import { useAction, useLoad } from '../ui/hooks.ts';
import { Card, Empty, Loaded, Outcome, Table, Warnings } from '../ui/parts.tsx';

type Source = Pick<Dataset, 'name' | 'columns'>;

interface Props {
  readonly versions: readonly Policy[];
  readonly current: Policy;
}

export function BacktestCard(props: Props) {
  const load = useLoad(() => list<Source>('datasets'), []);
  const { name } = props.current;
  return (
    <Card title="Backtest" note="What two versions would each have done with the same rows.">
      <Loaded load={load}>
        {(datasets) =>
          datasets.length > 0 ? (
            <Trial {...props} datasets={datasets} />
          ) : (
            <Empty
              method="PUT"
              path={url(`datasets/${name}-outcomes`)}
              args={`-d '{"from_events": {"policy": "${name}"}}'`}
            >
              It takes a dataset. Add one under Scores, or make one of this policy's outcomes:
            </Empty>
          )
        }
      </Loaded>
    </Card>
  );
}

function Trial({ versions, current, datasets }: Props & { datasets: readonly Source[] }) {
  const numbers = versions.map(({ version }) => version);
  const [choice, setChoice] = useState({
    dataset: '',
    version: String(numbers.find((version) => version !== current.version) ?? current.version),
    against: String(current.version),
    segment_by: '',
  });
  const [mapped, setMapped] = useState<Record<string, string>>({});
  const [result, setResult] = useState<Backtest>();
  useEffect(() => setResult(undefined), [choice, mapped]);
  const action = useAction();
  const field = (name: keyof typeof choice) => ({
    value: choice[name],
    onChange: (value: string) => setChoice({ ...choice, [name]: value }),
  });

  const source = (datasets.find(({ name }) => name === choice.dataset) ?? datasets[0]) as Source;
  const known = (column = '') => (source.columns.includes(column) ? column : undefined);
  const tried = versions.filter(({ version }) =>
    [choice.version, choice.against].includes(String(version)),
  );
  const unmatched = [
    ...new Set(tried.flatMap(({ inputs }) => inputs.map(({ name }) => name))),
  ].filter((name) => !known(name));

  const run = () =>
    action.run(async () => {
      setResult(undefined);
      const columns = Object.fromEntries(unmatched.map((name) => [name, known(mapped[name])]));
      const trial = {
        ...choice,
        dataset: source.name,
        segment_by: known(choice.segment_by),
        columns,
      };
      setResult(await send<Backtest>('POST', url(`policies/${current.name}/backtest`), trial));
      return undefined;
    });

  return (
    <>
      <div class="row">
        <Select label="Version" options={numbers} {...field('version')} />
        <Select label="Against" options={numbers} {...field('against')} />
        <Select
          label="Dataset"
          options={datasets.map(({ name }) => name)}
          {...field('dataset')}
          value={source.name}
        />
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
        <Button primary onClick={run}>
          Run backtest
        </Button>
      </div>
      <Outcome of={action} />
      {result && <Result result={result} />}
    </>
  );
}

function Result({ result }: { result: Backtest }) {
  const sides =
    result.against && result.against.version !== result.version
      ? [result, result.against]
      : [result];
  const rows = sides
    .flatMap((side) =>
      [{ ...side, value: null }, ...side.segments].map((one, place) => ({
        ...one,
        version: side.version,
        place,
      })),
    )
    .sort((a, b) => a.place - b.place);
  type Row = (typeof rows)[number];
  const actions = ACTIONS.filter((action) => sides.some(({ counts }) => counts[action]));
  return (
    <>
      <Table<Row>
        rows={rows}
        keyOf={({ version, place }) => `${version} ${place}`}
        columns={[
          ['Rows', (row) => `${row.value ?? 'All'} (${number(row.count)})`],
          ['Version', ({ version }) => version],
          ...actions.map(
            (action) => [words(action), ({ rates }: Row) => percent(rates[action])] as const,
          ),
          ['False accepts', (row) => percent(row.false_accept_rate?.value)],
          ['False rejects', (row) => percent(row.false_reject_rate?.value)],
        ]}
      />
      <p>
        {result.changes
          .map(
            ({ from, to, rows }) =>
              `${count(rows, 'row goes', 'rows go')} from ${words(from)} to ${words(to)}.`,
          )
          .join(' ') || 'No row changes its action.'}
      </p>
      <Warnings of={result.warnings} />
    </>
  );
}
