import { useState } from 'preact/hooks';
import { METHODS } from '../../domain/scores/calibrators/fit.ts';
import { count } from '../../domain/shared/wording.ts';
import { send, url } from '../api.ts';
import { highest, Lines } from '../charts/lines.tsx';
import type { Calibrator, Dataset, NumberProfile } from '../types.ts';
import { Field, Form, Select } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Card, Outcome, Warnings } from '../ui/parts.tsx';
import { ReliabilityCard } from './reliability.tsx';

/** One dataset: its distributions, a fit, and what the fit did. It opens on the latest fit. */
export function Workbench(props: { dataset: Dataset; calibrators: readonly Calibrator[] }) {
  const { dataset } = props;
  const [fits, setFits] = useState(props.calibrators);
  const numeric = dataset.profiles
    .filter((one) => one.type === 'number')
    .filter(({ name, edges }) => name !== dataset.label && edges.length > 0);
  const [score, setScore] = useState(fits[0]?.score ?? 'score');
  const [wantedSegment, setSegment] = useState(fits[0]?.segment_by ?? '');
  const [method, setMethod] = useState('auto');
  const action = useAction();

  const profile = numeric.find(({ name }) => name === score) ?? numeric[0];
  if (profile === undefined) {
    const lack =
      dataset.label === null
        ? 'outcomes. It can serve in a backtest or a migration'
        : 'column of scores';
    return <p class="callout">There is nothing to fit: this dataset has no {lack}.</p>;
  }
  const segment = wantedSegment === profile.name ? '' : wantedSegment;
  // Each column gets a name of its own, or a second fit would become a version of the first.
  const newName =
    profile.name === 'score'
      ? dataset.name
      : `${dataset.name}-${profile.name.replace(/[^\w.-]+/g, '-')}`;
  const calibrator = fits.find((one) => one.score === profile.name);

  const fit = ({ name }: Record<string, string>) =>
    action.run(async () => {
      const recipe = {
        name,
        method,
        dataset: dataset.name,
        score: profile.name,
        segment_by: segment || undefined,
      };
      const made = await send<Calibrator>('POST', url('calibrators'), recipe);
      setFits([made, ...fits]);
      return `Fitted ${made.name}@${made.version} by the method ${made.method}.`;
    });

  return (
    <>
      <Card
        title="Distributions"
        note={`${count(dataset.rows, 'row')}. Each class is drawn as shares of itself.`}
      >
        <div class="row">
          <Select
            label="Score column"
            options={numeric.map(({ name }) => name)}
            value={profile.name}
            onChange={setScore}
          />
          <Select
            label="Segment by"
            none="nothing"
            options={dataset.columns.filter(
              (name) => name !== profile.name && name !== dataset.label,
            )}
            value={segment}
            onChange={setSegment}
          />
        </div>
        <Distributions profile={profile} />
        <Warnings of={dataset.warnings} />
        <Form onSubmit={fit}>
          <Select
            label="Method"
            options={['auto', ...METHODS]}
            value={method}
            onChange={setMethod}
          />
          <Field
            label="Calibrator name"
            name="name"
            key={profile.name}
            defaultValue={calibrator?.name ?? newName}
            required
          />
          <button type="submit" class="primary">
            Fit
          </button>
        </Form>
        <Outcome of={action} />
      </Card>
      {calibrator && (
        <ReliabilityCard
          key={`${calibrator.name}@${calibrator.version} ${segment}`}
          calibrator={calibrator}
          profile={profile}
          segment={segment}
        />
      )}
    </>
  );
}

function Distributions({ profile }: { profile: NumberProfile }) {
  const { edges } = profile;
  const series = (['negatives', 'positives'] as const).flatMap((tone, label) => {
    const { histogram = [], count: rows = 0 } = profile[tone] ?? {};
    const points = edges.map((edge, i) => [edge, (histogram[i] ?? 0) / rows] as const);
    return rows > 0 ? { name: `label ${label} (${count(rows, 'row')})`, tone, points } : [];
  });
  return (
    <Lines
      label={`The distribution of ${profile.name} in both classes`}
      across={[edges[0] ?? 0, edges.at(-1) ?? 1]}
      top={highest(series)}
      unit="share"
      series={series}
      steps
    />
  );
}
