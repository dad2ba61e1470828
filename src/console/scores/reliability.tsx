import { count } from '../../domain/shared/wording.ts';
import { Lines } from '../charts/lines.tsx';
import type { Evaluation } from '../types.ts';

const MAX_SEGMENTS = 11;

export function Reliability({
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
