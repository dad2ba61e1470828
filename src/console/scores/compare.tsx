import { useLoad } from '../data/load.ts';
import { setParams } from '../route.ts';
import type { Calibrator, Evaluation, NumberProfile } from '../types.ts';
import { number } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { Card, Loaded, Tag, Warnings } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';
import { compute, heldOutBy, referenceOf, rowsFor, type Source, useComputed } from './question.ts';
import { Reliability } from './reliability.tsx';

const MAX_FITS = 6;

/** Scores of 0 to 100 are taken for percent. */
function scaleOf({ edges }: NumberProfile): number | undefined {
  const [least = 0, most = 0] = [edges[0], edges.at(-1)];
  return least >= 0 && most > 1 && most <= 100 ? 100 : undefined;
}

function questionOf(fit: Calibrator) {
  return { ...rowsFor(fit), segment_by: fit.segment_by ?? undefined };
}

/** That of the raw scores has no `fit`, and no `report` until it has come. */
interface Row {
  readonly fit?: Calibrator;
  readonly report?: Evaluation;
}

export function CompareCard(props: {
  dataset: Source;
  fits: readonly Calibrator[];
  chosen: Calibrator;
  profile: NumberProfile;
}) {
  const { dataset, fits, chosen } = props;
  const shown = fits.filter((fit, i) => i < MAX_FITS || fit === chosen || fit.active);
  const scale = scaleOf(props.profile);
  const raw = useComputed<Evaluation>('evaluations', { ...questionOf(chosen), scale }, dataset);
  const questions = shown.map((fit) => ({ ...questionOf(fit), calibrator: referenceOf(fit) }));
  const load = useLoad(
    ['comparison', questions],
    (signal) =>
      Promise.all(questions.map((one) => compute<Evaluation>('evaluations', one, signal))),
    { isHeld: true },
  );

  const nameOf = ({ fit }: Row) =>
    fit ? (
      <>
        {referenceOf(fit)} {fit.active && <Tag tone="ok">live</Tag>}
      </>
    ) : (
      `raw${scale ? ', read as percent' : ''}`
    );
  const rowsOf = ({ fit, report }: Row) => (
    <>
      {number(report?.rows)}{' '}
      <Tag tone={(fit ?? chosen).holdout === null ? 'warning' : 'unknown'}>
        {heldOutBy(fit ?? chosen)}
      </Tag>
    </>
  );
  const choice = ({ fit }: Row) =>
    fit && (
      <Button
        aria-label={`Choose ${referenceOf(fit)}`}
        aria-pressed={fit === chosen}
        onClick={() => setParams({ dataset: fit.dataset, calibrator: referenceOf(fit) })}
      >
        Choose
      </Button>
    );
  const loss =
    (name: 'brier' | 'log_loss') =>
    ({ fit, report }: Row) =>
      report?.brier === null && !fit?.probability ? 'no probability' : number(report?.[name]);
  const flattery = shown.some(({ holdout }) => holdout === null)
    ? ' A fit with no holdout is judged on the rows that it was fitted on, which flatters it.'
    : '';

  return (
    <Card
      title="2. Compare"
      note={`Counted on the dataset. For the Brier score and log loss, lower is better.${flattery}`}
    >
      <Loaded load={load} hidesWarnings>
        {(reports) => {
          const after = reports[shown.indexOf(chosen)] as Evaluation;
          return (
            <>
              <Table<Row>
                name="fits"
                rows={[
                  { report: raw.data },
                  ...shown.map((fit, i) => ({ fit, report: reports[i] })),
                ]}
                keyOf={({ fit }) => (fit ? referenceOf(fit) : '')}
                columns={[
                  ['Scores', nameOf],
                  ['Method', ({ fit }) => fit?.method],
                  ['Rows', rowsOf],
                  ['Brier', loss('brier')],
                  ['Log loss', loss('log_loss')],
                  ['AUC', ({ report }) => number(report?.auc)],
                  ['', choice],
                ]}
              />
              <Loaded load={raw} hidesWarnings>
                {(before) =>
                  chosen.probability ? (
                    <Reliability name={chosen.segment_by} before={before} after={after} />
                  ) : (
                    <p class="callout">
                      The method {chosen.method} only rescales scores. It gives no probability, so
                      there is no reliability to draw.
                    </p>
                  )
                }
              </Loaded>
              <Warnings
                of={[
                  ...chosen.warnings,
                  ...after.warnings.filter((one) => !chosen.warnings.includes(`After: ${one}`)),
                  ...(raw.data?.warnings ?? [])
                    .filter((one) => !after.warnings.includes(one))
                    .map((one) => `Raw scores: ${one}`),
                ]}
              />
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
