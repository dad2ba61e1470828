import { count } from '../../domain/shared/wording.ts';
import { send, url } from '../api.ts';
import { Lines } from '../charts/lines.tsx';
import type { Calibrator, Evaluation, NumberProfile } from '../types.ts';
import { number } from '../ui/format.ts';
import { useLoad } from '../ui/hooks.ts';
import { Card, Figure, Loaded, Warnings } from '../ui/parts.tsx';

const MAX_SEGMENTS = 23;

/** Scores of 0 to 100 are taken for percent. */
function scaleOf({ edges }: NumberProfile): number | undefined {
  const [least = 0, most = 0] = [edges[0], edges.at(-1)];
  return least >= 0 && most > 1 && most <= 100 ? 100 : undefined;
}

export function ReliabilityCard(props: {
  calibrator: Calibrator;
  profile: NumberProfile;
  segment: string;
}) {
  const { calibrator, profile, segment } = props;
  const { dataset, score, method, validation } = calibrator;
  const reference = `${calibrator.name}@${calibrator.version}`;
  const scale = scaleOf(profile);
  const load = useLoad(() => {
    const question = { dataset, score, segment_by: segment || undefined };
    const evaluate = (more: object) =>
      send<Evaluation>('POST', url('evaluations'), { ...question, ...more });
    return Promise.all([evaluate({ scale }), evaluate({ calibrator: reference })]);
  }, [reference, segment]);

  return (
    <Card
      title={`Reliability of ${reference} (${method})`}
      note="Across, the probability given; up, how often it came true. On the diagonal a score means what it says."
    >
      <Loaded load={load}>
        {([before, after]) => (
          <>
            <dl class="figures">
              <Figure
                label="Brier before"
                note={
                  before.brier === null
                    ? 'no probabilities'
                    : (scale && 'read as percent') || undefined
                }
              >
                {number(before.brier)}
              </Figure>
              <Figure
                label="Brier after"
                note={calibrator.probability ? 'out of fold' : 'this method only rescales'}
              >
                {number(validation.after?.brier)}
              </Figure>
              <Figure label="AUC">{number(before.auc)}</Figure>
            </dl>
            <div class="grid">
              <Diagram title="All rows" before={before} after={after} />
              {after.segments.slice(0, MAX_SEGMENTS).map((one) => (
                <Diagram
                  key={one.value}
                  title={`${segment}: ${one.value}`}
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
            <Warnings
              of={[
                ...calibrator.warnings,
                ...after.warnings.filter((one) => !calibrator.warnings.includes(`After: ${one}`)),
              ]}
            />
          </>
        )}
      </Loaded>
    </Card>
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
