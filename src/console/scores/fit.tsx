import { useState } from 'preact/hooks';
import { METHODS } from '../../domain/scores/calibrators/fit.ts';
import { count } from '../../domain/shared/wording.ts';
import { highest, Lines } from '../charts/lines.tsx';
import { useAction } from '../data/action.ts';
import { url } from '../data/api.ts';
import { ifStillHere, setParams } from '../route.ts';
import type { Calibrator, Dataset, NumberProfile } from '../types.ts';
import { words } from '../ui/format.ts';
import { Check, Field, Form, NumberField, Select, Submit } from '../ui/forms.tsx';
import { Card, Outcome } from '../ui/parts.tsx';
import { referenceOf } from './question.ts';

interface Props {
  readonly dataset: Dataset;
  readonly columns: readonly string[];
  readonly profile: NumberProfile;
  /** The fit on show, whose settings the next one starts from. */
  readonly last: Calibrator | undefined;
}

export function FitCard({ dataset, columns, profile, last }: Props) {
  const [wantedSegment, setSegment] = useState(last?.segment_by ?? '');
  const [method, setMethod] = useState('auto');
  const action = useAction();
  const segment = wantedSegment === profile.name ? '' : wantedSegment;
  // Each column gets a name of its own, or a second fit would become a version of the first.
  const newName =
    profile.name === 'score'
      ? dataset.name
      : `${dataset.name}-${profile.name.replace(/[^\w.-]+/g, '-')}`;

  function fit({ name, holdout, isRare }: Record<string, string>): void {
    const here = ifStillHere();
    const recipe = {
      name,
      method,
      dataset: dataset.name,
      score: profile.name,
      segment_by: segment || undefined,
      holdout: Number(holdout) / 100 || undefined,
      base_rate: isRare && 0.5,
      activate: false,
    };
    let calibrator: string;
    action.run(
      async (write) => {
        const made = await write<Calibrator>('POST', url('calibrators'), recipe, { isLong: true });
        calibrator = referenceOf(made);
        return `Fitted ${calibrator} by the method ${made.method}.`;
      },
      () => here(() => setParams({ dataset: dataset.name, score: profile.name, calibrator })),
    );
  }

  return (
    <Card
      title="1. Fit a calibrator"
      note={`Counted on ${count(dataset.rows, 'row')}. Each class is drawn as shares of itself.`}
      tools={
        <Select
          inline
          label="Score column"
          options={columns}
          value={profile.name}
          onChange={(score) => setParams({ score, calibrator: undefined })}
        />
      }
    >
      <Distributions profile={profile} />
      <Form needs="admin" onSubmit={fit}>
        <NumberField
          label="Hold out, %"
          name="holdout"
          min={0}
          max={95}
          defaultValue={`${Math.round(100 * (last?.holdout ?? 0.5))}`}
        />
        <Select
          label="Method"
          options={['auto', ...METHODS].map((one) => [one, words(one)] as const)}
          value={method}
          onChange={setMethod}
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
        <Field
          label="Calibrator name"
          name="name"
          key={profile.name}
          defaultValue={last?.name ?? newName}
          required
        />
        <Check label="Positives are rare: spread their scores" name="isRare" />
        <Submit>Fit</Submit>
      </Form>
      <Outcome of={action} />
    </Card>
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
      axes={[profile.name, 'Share of the class']}
      across={[edges[0] ?? 0, edges.at(-1) ?? 1]}
      top={highest(series)}
      unit="share"
      series={series}
      steps
    />
  );
}
