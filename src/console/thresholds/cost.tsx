import { POINTS } from '../../domain/shared/scale.ts';
import { MARGIN } from '../charts/chart.tsx';
import { Lines } from '../charts/lines.tsx';
import type { Recommendation } from '../types.ts';

/** Lines far from the best cost so much that they would flatten the part that matters. */
const ROOM = 2.5;

/** A cost this many times another can be seen to be higher. */
const VISIBLY = 1.01;

/** The estimated cost of each alert line, on the histogram's axis. `line` is the one being tried. */
export function CostCurve({ of, line }: { of: Recommendation; line: number }) {
  const { curve = [], alert_line_interval: band, preview } = of;
  if (curve.length === 0) return null;

  const target = of.targets.medium_threshold;
  const costAt = (at: number): number =>
    curve.find((one) => one.medium_threshold === at)?.cost ?? 0;
  const top = Math.max(ROOM * costAt(target), 1.1 * costAt(preview.current.medium_threshold), 10);
  const seriesOf = (
    name: string,
    tone: string,
    valueIn: (one: (typeof curve)[number]) => number,
  ) => ({
    name,
    tone,
    points: curve
      .map((one) => [one.medium_threshold, valueIn(one)] as const)
      .filter(([, y]) => y <= top),
  });

  return (
    <>
      <h3>What each alert line would have cost, estimated</h3>
      <Lines
        label="The cost of each alert line"
        axes={['Alert line', 'Estimated cost, in false alarms']}
        across={[0, POINTS]}
        top={top}
        unit="count"
        series={[
          seriesOf('both', 'user', ({ cost }) => cost),
          seriesOf('false alarms', 'negatives', ({ false_alarms }) => false_alarms),
          seriesOf(
            'misses, at their worth',
            'positives',
            ({ cost, false_alarms }) => cost - false_alarms,
          ),
        ]}
      >
        {({ x, y }) => (
          <>
            <rect
              class="zone user"
              x={x(band.low)}
              width={Math.max(2, x(band.high) - x(band.low))}
              y={MARGIN.top}
              height={y(0) - MARGIN.top}
            />
            <text class="name" x={x(target)} y={14} text-anchor={target > 80 ? 'end' : 'middle'}>
              recommended: {target}
            </text>
            <line class="guide" x1={x(line)} x2={x(line)} y1={MARGIN.top} y2={y(0)} />
          </>
        )}
      </Lines>
      {curve.some(({ cost }) => cost * VISIBLY < costAt(target)) && (
        <small>
          The curve's lowest point is not the recommendation. The curve follows these very events,
          and their luck. The recommendation smooths that out, keeps to your limits, and moves only
          as far as there are reports to support.
        </small>
      )}
      {preview.current.estimated.misses === null && (
        <small>
          No miss could have been seen, so the curve's misses are only the model's guess.
        </small>
      )}
    </>
  );
}
