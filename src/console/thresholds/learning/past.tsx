import { useEffect, useRef, useState } from 'preact/hooks';
import { sameName } from '../../../domain/shared/names.ts';
import { count } from '../../../domain/shared/wording.ts';
import { useAction } from '../../data/action.ts';
import { url } from '../../data/api.ts';
import { useAnswer, useWholeList } from '../../data/load.ts';
import { bound, param, setParams } from '../../route.ts';
import { Upload } from '../../scores/upload.tsx';
import type { Dataset, Import, Page } from '../../types.ts';
import { confirmed } from '../../ui/confirm.tsx';
import { number } from '../../ui/format.ts';
import { Button, Form, NumberField, Select, Submit } from '../../ui/forms.tsx';
import { Card, Loaded, Outcome } from '../../ui/parts.tsx';
import { nameOf, type Opened } from '../scope.ts';
import { LABELS } from '../terms.ts';
import { Comparison } from './comparison.tsx';

/** A file of past events: to try each strategy on, or to start the calibration from. */
export function PastCard({ of }: { of: Opened }) {
  const datasets = useWholeList<Page<Dataset>>('datasets');
  const wanted = param('dataset');
  // The Overview links here with an empty `dataset`.
  const top = useRef<HTMLDivElement>(null);
  useEffect(() => void (wanted === '' && top.current?.scrollIntoView()), []);
  return (
    <div ref={top}>
      <Card
        title="Compare strategies on your history"
        note="A row for each past event, with its score and whether it was a threat. Times and cameras help."
      >
        <Upload
          prompt="A file of history: CSV, Excel, Parquet or JSON"
          onStored={(dataset) => setParams({ dataset })}
        />
        <Loaded load={datasets}>
          {({ items }) => {
            const chosen = items.find(({ name }) => name === wanted);
            const options = items.map(({ name }) => name);
            return (
              <>
                {items.length > 0 && (
                  <Select
                    inline
                    label="History"
                    none="choose"
                    options={options}
                    {...bound('dataset')}
                  />
                )}
                {chosen && (
                  <Chosen key={chosen.name + chosen.created_at} of={of} name={chosen.name} />
                )}
              </>
            );
          }}
        </Loaded>
      </Card>
    </div>
  );
}

/** The API reads times from a column of such a name by itself. */
const USUAL_TIME = /^(occurred_at|timestamp|time)$/i;

function Chosen({ of, name }: { of: Opened; name: string }) {
  return (
    <Loaded load={useAnswer<Dataset>(url(`datasets/${name}`))}>
      {(dataset) => <Columns of={of} dataset={dataset} />}
    </Loaded>
  );
}

function Columns({ of, dataset }: { of: Opened; dataset: Dataset }) {
  const { segment_by } = of.learning;
  const numeric = dataset.profiles.filter((one) => one.type === 'number');
  const names = dataset.columns.filter((name) => name !== dataset.label);
  const usual = {
    score: (numeric.find(({ name }) => /score/i.test(name)) ?? numeric[0])?.name ?? '',
    time: names.find((name) => USUAL_TIME.test(name)) ?? '',
    segment: names.find((name) => sameName(name, segment_by)) ?? '',
  };
  const [choices, setChoices] = useState({
    ...usual,
    scale: '',
    report_rate: '50',
    miss_report_rate: of.learning.miss_reports === 'no' ? '0' : '50',
  });
  const [asked, setAsked] = useState<string>();
  const action = useAction(choices);
  const choice = (name: keyof typeof choices) => ({
    value: choices[name],
    onChange: (value: string) => setChoices({ ...choices, [name]: value }),
  });

  const top = numeric.find(({ name }) => name === choices.score)?.edges.at(-1) ?? 100;
  const source = {
    dataset: dataset.name,
    score: choices.score,
    scale: choices.scale || (top <= 1 ? '1' : '100'),
    time: choices.time || undefined,
    segments: choices.segment === usual.segment ? undefined : [choices.segment],
  };
  const question = {
    ...source,
    report_rate: Number(choices.report_rate) / 100,
    miss_report_rate: Number(choices.miss_report_rate) / 100,
  };
  // The answer also turns on the settings in force.
  const whole = JSON.stringify([question, of.learning, of.saved.value.decay_factor]);

  async function store(): Promise<void> {
    const details = `Its ${count(dataset.rows, 'row')} become events of ${nameOf(of)}, and their outcomes feedback. No threshold moves, and nobody is notified.${source.time ? '' : ' With no column of times they are all dated now, which misleads a budget, the daily figures and drift.'} They cannot be taken out again one by one.`;
    if (!(await confirmed(`Import ${dataset.name}?`, details, 'Import'))) return;
    action.run(async (write) => {
      const target = url('events/import', { user_id: of.user });
      const stored = await write<Import>('POST', target, source, { isLong: true });
      return [
        `Imported ${count(stored.imported, 'event')}, ${number(stored.feedback)} with feedback.`,
        stored.skipped > 0 && `${count(stored.skipped, 'row was', 'rows were')} there already.`,
        'See Thresholds for the lines that they point to.',
        source.segments &&
          `For Segments to list them, set “${LABELS.segment_by}” to ${choices.segment}.`,
      ]
        .filter(Boolean)
        .join(' ');
    });
  }

  return (
    <>
      <Form onSubmit={() => setAsked(whole)}>
        <Select label="Scores" options={numeric.map(({ name }) => name)} {...choice('score')} />
        <Select
          label="Top of the scale"
          options={['1', '10', '100', '1000']}
          {...choice('scale')}
          value={source.scale}
        />
        <Select label="Times" none={usual.time ? '' : 'none'} options={names} {...choice('time')} />
        <Select
          label="Segments"
          none={usual.segment ? '' : 'none'}
          options={names}
          {...choice('segment')}
        />
        {(['report_rate', 'miss_report_rate'] as const).map((name) => (
          <NumberField
            key={name}
            label={LABELS[name]}
            min={0}
            max={100}
            value={choices[name]}
            onInput={({ currentTarget }) => choice(name).onChange(currentTarget.value)}
          />
        ))}
        <Submit>Compare</Submit>
        <Button needs="admin" onClick={store}>
          Import as events
        </Button>
      </Form>
      <Outcome of={action} />
      {asked === whole && <Comparison of={of} question={question} />}
    </>
  );
}
