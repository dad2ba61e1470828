import { count } from '../../domain/shared/wording.ts';
import { send, url } from '../api.ts';
import { Lines } from '../charts/lines.tsx';
import { setParams } from '../route.ts';
import type { Calibrator, Evaluation, NumberProfile } from '../types.ts';
import { number } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { useLoad } from '../ui/hooks.ts';
import { Card, Loaded, Tag, Warnings } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';
import { referenceOf, rowsFor } from './question.ts';

const MAX_FITS = 6;
const MAX_SEGMENTS = 11;

/** Scores of 0 to 100 are taken for percent. */
function scaleOf({ edges }: NumberProfile): number | undefined {
  const [least = 0, most = 0] = [edges[0], edges.at(-1)];
  return least >= 0 && most > 1 && most <= 100 ? 100 : undefined;
}

export function CompareCard({
  fits,
  chosen,
  profile,
}: {
  fits: readonly Calibrator[];
  chosen: Calibrator;
  profile: NumberProfile;
}) {
  const shown = fits.filter((fit, i) => i < MAX_FITS || fit === chosen);
  const scale = scaleOf(profile);
  const load = useLoad(async () => {
    const segment_by = chosen.segment_by ?? undefined;
    const evaluate = (question: object) => send<Evaluation>('POST', url('evaluations'), question);
    const [raw, ...reports] = await Promise.all([
      evaluate({ ...rowsFor(chosen), segment_by, scale }),
      ...shown.map((fit) =>
        evaluate({
          ...rowsFor(fit),
          calibrator: referenceOf(fit),
          ...(fit === chosen && { segment_by }),
        }),
      ),
    ]);
    return {
      raw,
      of: chosen,
      rows: shown.map((fit, i) => ({ fit, report: reports[i] as Evaluation })),
    };
  }, [shown.map(referenceOf).join(), referenceOf(chosen)]);

  return (
    <Card
      title="2. Compare"
      note={`On ${chosen.holdout === null ? 'the rows that it was fitted on, which flatters it' : 'the rows that were held out'}. For the Brier score and log loss, lower is better.`}
    >
      <Loaded load={load}>
        {({ raw, of, rows }) => {
          const after = rows.find(({ fit }) => fit === of)?.report as Evaluation;
          const isLive = (fit: Calibrator) =>
            fits.some((one) => one.active && referenceOf(one) === referenceOf(fit));
          return (
            <>
              <Table<{ fit?: Calibrator; report: Evaluation }>
                name="fits"
                rows={[{ report: raw }, ...rows]}
                keyOf={({ fit }) => (fit ? referenceOf(fit) : '')}
                columns={[
                  [
                    'Scores',
                    ({ fit }) =>
                      fit ? (
                        <>
                          {referenceOf(fit)} {isLive(fit) && <Tag tone="ok">live</Tag>}
                        </>
                      ) : (
                        `raw${scale ? ', read as percent' : ''}`
                      ),
                  ],
                  ['Method', ({ fit }) => fit?.method],
                  ['Rows', ({ report }) => number(report.rows)],
                  ['Brier', ({ report }) => number(report.brier)],
                  ['Log loss', ({ report }) => number(report.log_loss)],
                  ['AUC', ({ report }) => number(report.auc)],
                  [
                    '',
                    ({ fit }) =>
                      fit && (
                        <Button
                          aria-label={`Choose ${referenceOf(fit)}`}
                          aria-pressed={fit === of}
                          onClick={() =>
                            setParams({ dataset: fit.dataset, calibrator: referenceOf(fit) })
                          }
                        >
                          Choose
                        </Button>
                      ),
                  ],
                ]}
              />
              {of.probability ? (
                <Reliability name={of.segment_by} before={raw} after={after} />
              ) : (
                <p class="callout">
                  The method {of.method} only rescales scores. It gives no probability, so there is
                  no reliability to draw.
                </p>
              )}
              <Warnings
                of={[
                  ...of.warnings.map((one) => one.replace(/^After:/, 'In cross-validation:')),
                  ...after.warnings.filter((one) => !of.warnings.includes(`After: ${one}`)),
                ]}
              />
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}

function Reliability({
  name,
  before,
  after,
}: {
  name: string | null;
  before: Evaluation;
  after: Evaluation;
}) {
  return (
    <>
      <p class="muted">
        Across, the probability given; up, how often it came true. On the diagonal a score means
        what it says.
      </p>
      <div class="grid">
        <Diagram title="All rows" before={before} after={after} />
        {after.segments.slice(0, MAX_SEGMENTS).map((one) => (
          <Diagram
            key={one.value}
            title={`${name}: ${one.value}`}
            before={before.segments.find(({ value }) => value === one.value)}
            after={one}
          />
        ))}
      </div>
      {after.segments.length > MAX_SEGMENTS && (
        <p>
          The first {MAX_SEGMENTS} of {after.segments.length} segments.
        </p>
      )}
    </>
  );
}

type Report = Pick<Evaluation, 'rows' | 'reliability'>;

function Diagram({ title, before, after }: { title: string; before?: Report; after: Report }) {
  const series = Object.entries({ before, after })
    .map(([name, report]) => ({
      name,
      tone: name,
      points: (report?.reliability ?? []).map(
        ({ predicted, observed }) => [predicted, observed.value] as const,
      ),
    }))
    .filter(({ points }) => points.length > 0);
  return (
    <figure>
      <figcaption>
        {title} <small>{count(after.rows, 'row')}</small>
      </figcaption>
      <Lines
        label={`Reliability diagram: ${title}`}
        axes={['Probability given', 'Came true']}
        height={230}
        across={[0, 1]}
        top={1}
        unit="share"
        series={series}
      >
        {({ x, y }) => <line class="guide" x1={x(0)} y1={y(0)} x2={x(1)} y2={y(1)} />}
      </Lines>
    </figure>
  );
}
