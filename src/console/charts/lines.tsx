import { dayOf, formatDay, formatTime } from '../../domain/shared/time.ts';
import { number, percent, time } from '../ui/format.ts';
import { Chart, type ChartProps, type Scales } from './chart.tsx';
import { ChartKey } from './key.tsx';

export interface Series {
  readonly name: string;
  readonly tone: string;
  readonly points: readonly Point[];
}

type Point = readonly [x: number, y: number];

const X_TEXTS = {
  number,
  time: (ms: number) => time(formatTime(ms)),
  day: (ms: number) => formatDay(dayOf(ms)),
};

/** Each series has a pattern of its own, so that none is told by colour alone. */
const DASHES = ['none', '7 4', '2 3', '9 3 2 3', '13 5'];

/** With `steps`, a value holds until the next point. */
export function Lines(
  props: ChartProps & {
    series: readonly Series[];
    steps?: boolean;
    axes: readonly [x: string, y: string];
  },
) {
  const { series, steps, axes, children, ...chart } = props;
  const xText = X_TEXTS[chart.kind ?? 'number'];
  const yText = chart.unit === 'share' ? percent : number;
  const at = ([x, y]: Point): string => `${yText(y)} at ${xText(x)}`;
  const summary = series.flatMap(({ name, points }) => {
    const sorted = points.toSorted(([, a], [, b]) => a - b);
    const [first, last, least, most] = [points[0], points.at(-1), sorted[0], sorted.at(-1)].map(
      (one) => one && at(one),
    );
    return first ? `${name}: from ${first} to ${last}; lowest ${least}, highest ${most}.` : [];
  });
  const rows = () =>
    series.flatMap(({ name, points }) => points.map(([x, y]) => [name, xText(x), yText(y)]));
  const pathOf = ({ points }: Series, { x, y }: Scales): string =>
    points
      .map(([a, b], i) =>
        i === 0 ? `M${x(a)} ${y(b)}` : `${steps ? `H${x(a)}V` : `L${x(a)} `}${y(b)}`,
      )
      .join('');

  return (
    <div>
      <Chart {...chart} summary={`${axes[1]} by ${axes[0]}. ${summary.join(' ')}`}>
        {(scales) => (
          <>
            {children?.(scales)}
            {series.map((one, i) => (
              <g key={one.name} class={one.tone}>
                <path class="series" d={pathOf(one, scales)} stroke-dasharray={DASHES[i]} />
                {!steps &&
                  one.points.length <= 12 &&
                  one.points.map(([a, b]) => (
                    <circle key={a} class="dot" cx={scales.x(a)} cy={scales.y(b)} r="3" />
                  ))}
              </g>
            ))}
          </>
        )}
      </Chart>
      <ChartKey label={chart.label} head={['Line', ...axes]} rows={rows}>
        {series.map(({ name, tone }, i) => (
          <li key={name} class={tone}>
            <svg width="28" height="8" aria-hidden="true">
              <path class="series" d="M0 4h28" stroke-dasharray={DASHES[i]} />
            </svg>{' '}
            {name}
          </li>
        ))}
      </ChartKey>
    </div>
  );
}

export function highest(series: readonly Series[]): number {
  return Math.max(0, ...series.flatMap(({ points }) => points.map(([, y]) => y)));
}
