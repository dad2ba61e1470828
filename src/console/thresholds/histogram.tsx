import { clamp } from '../../domain/shared/cuts.ts';
import { MAX_SCORE, POINTS } from '../../domain/shared/scale.ts';
import { count } from '../../domain/shared/wording.ts';
import {
  cutsOf,
  LEVELS,
  levelOf,
  THRESHOLD_NAMES,
  type Thresholds,
} from '../../domain/thresholds/thresholds.ts';
import { Chart, MARGIN, type Scales } from '../charts/chart.tsx';
import type { Histogram } from '../types.ts';

interface Props {
  readonly bars: Histogram['points'];
  readonly thresholds: Thresholds;
  readonly onChange: (thresholds: Thresholds) => void;
}

/** The scores by level, over three sliders that cannot cross. */
export function ScoreHistogram({ bars, thresholds, onChange }: Props) {
  const cuts = cutsOf(thresholds);
  const edges = [0, ...cuts, POINTS];

  function move(index: number, input: HTMLInputElement): void {
    const value = clamp(
      input.valueAsNumber,
      (cuts[index - 1] ?? -1) + 1,
      (cuts[index + 1] ?? POINTS) - 1,
    );
    input.valueAsNumber = value;
    onChange({ ...thresholds, [THRESHOLD_NAMES[index] as string]: value });
  }

  const draw = ({ x, y }: Scales) => (
    <>
      {bars.map(({ score, events, threats }) => (
        <rect
          key={score}
          class={`bar ${levelOf(thresholds, score)}`}
          x={x(score)}
          width={0.85 * (x(1) - x(0))}
          y={y(events)}
          height={y(0) - y(events)}
        >
          <title>{`Score ${score}: ${count(events, 'event')}, ${count(threats, 'threat')}`}</title>
        </rect>
      ))}
      {cuts.map((cut) => (
        <line key={cut} class="cut" x1={x(cut)} x2={x(cut)} y1={4} y2={y(0)} />
      ))}
      {LEVELS.map((level, i) => {
        const [from, to] = [x(edges[i] as number), x(edges[i + 1] as number)];
        // The outer two may run on into the margin.
        const isOuter = i === 0 || i === LEVELS.length - 1;
        const fits = to - from + (isOuter ? MARGIN.right : 0) > 6 * level.length;
        return (
          <text key={level} class="name" x={(from + to) / 2} y={14} text-anchor="middle">
            {fits && level}
          </text>
        );
      })}
    </>
  );

  const lastBar = `(100% - ${MARGIN.left + MARGIN.right}px) / ${POINTS}`;
  return (
    <>
      <Chart
        label="Events by score and level"
        height={230}
        across={[0, POINTS]}
        top={Math.max(...bars.map(({ events }) => events))}
        unit="count"
      >
        {draw}
      </Chart>
      <div
        class="sliders"
        style={{ padding: `0 calc(${MARGIN.right}px + ${lastBar}) 0 ${MARGIN.left}px` }}
      >
        {cuts.map((cut, i) => {
          const level = LEVELS[i + 1] as string;
          const side =
            cut < 50 ? { left: `calc(${cut}% + 14px)` } : { right: `calc(${100 - cut}% + 14px)` };
          return (
            <label key={level} class={level}>
              <span style={side} aria-hidden="true">
                {level} from <b>{cut}</b>
              </span>
              <input
                type="range"
                aria-label={`${THRESHOLD_NAMES[i]}: where ${level} begins`}
                max={MAX_SCORE}
                value={cut}
                onInput={(event) => move(i, event.currentTarget)}
              />
            </label>
          );
        })}
      </div>
    </>
  );
}
