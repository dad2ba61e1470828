import { Chart, type ChartProps, type Scales } from './chart.tsx';

export interface Series {
  readonly name: string;
  readonly tone: string;
  readonly points: readonly (readonly [x: number, y: number])[];
}

/** Each series has a pattern of its own, so that none is told by colour alone. */
const DASHES = ['none', '7 4', '2 3', '9 3 2 3', '13 5'];

/** With `steps`, a value holds until the next point. */
export function Lines(props: ChartProps & { series: readonly Series[]; steps?: boolean }) {
  const { series, steps, children, ...chart } = props;
  const pathOf = ({ points }: Series, { x, y }: Scales): string =>
    points
      .map(([a, b], i) =>
        i === 0 ? `M${x(a)} ${y(b)}` : `${steps ? `H${x(a)}V` : `L${x(a)} `}${y(b)}`,
      )
      .join('');

  return (
    <div>
      <Chart {...chart}>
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
      <ul class="legend">
        {series.map(({ name, tone }, i) => (
          <li key={name} class={tone}>
            <svg width="28" height="8" aria-hidden="true">
              <path class="series" d="M0 4h28" stroke-dasharray={DASHES[i]} />
            </svg>{' '}
            {name}
          </li>
        ))}
      </ul>
    </div>
  );
}

export function highest(series: readonly Series[]): number {
  return Math.max(0, ...series.flatMap(({ points }) => points.map(([, y]) => y)));
}
