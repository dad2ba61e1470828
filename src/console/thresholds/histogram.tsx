import { useRef } from 'preact/hooks';
import { clamp } from '../../domain/shared/cuts.ts';
import { POINTS } from '../../domain/shared/scale.ts';
import { count } from '../../domain/shared/wording.ts';
import { sumOf } from '../../domain/stats/sum.ts';
import {
  cutsOf,
  LEVELS,
  levelOf,
  THRESHOLD_NAMES,
  type Thresholds,
} from '../../domain/thresholds/thresholds.ts';
import { Chart, MARGIN, type Scales } from '../charts/chart.tsx';
import { ChartKey } from '../charts/key.tsx';
import type { Histogram } from '../types.ts';

interface Props {
  readonly bars: Histogram['points'];
  /** Whether the bars count an event with no feedback as rightly judged. */
  readonly isPresumed: boolean;
  readonly thresholds: Thresholds;
  readonly onChange: (thresholds: Thresholds) => void;
}

const LABEL = 'Events by score';
const KINDS = { positives: 'threats', negatives: 'benign', unknown: 'not reviewed' };
const STEPS: Readonly<Record<string, number>> = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -POINTS,
  End: POINTS,
};

/** In the order of `KINDS`. */
function stackOf({ events, threats, benign }: Histogram['points'][number]): number[] {
  return [threats, benign, events - threats - benign];
}

/** Threats and benign events by score, under three lines that can be dragged but cannot cross. */
export function ScoreHistogram({ bars, isPresumed, thresholds, onChange }: Props) {
  const cuts = cutsOf(thresholds);
  const edges = [0, ...cuts, POINTS];
  const grip = useRef({ x: 0, cut: 0 });
  const tones = Object.keys(KINDS);

  const summary = LEVELS.map((level) => {
    const within = bars.filter(({ score }) => levelOf(thresholds, score) === level);
    const [events, threats] = [
      sumOf(within, (bar) => bar.events),
      sumOf(within, (bar) => bar.threats),
    ];
    return `${level}: ${count(events, 'event')}, with ${count(threats, 'threat')}.`;
  });

  const draw = ({ x, y }: Scales) => (
    <>
      <rect
        class="zone unknown"
        x={x(cuts[1])}
        width={x(POINTS) - x(cuts[1])}
        y={MARGIN.top}
        height={y(0) - MARGIN.top}
      />
      {bars.map((bar) => {
        let below = 0;
        return stackOf(bar).map((size, i) => {
          below += size;
          return (
            size > 0 && (
              <rect
                key={`${bar.score} ${tones[i]}`}
                class={`bar ${tones[i]}`}
                x={x(bar.score)}
                width={0.85 * (x(1) - x(0))}
                y={y(below)}
                height={y(0) - y(size)}
              />
            )
          );
        });
      })}
      {LEVELS.map((level, i) => {
        const [from, to] = [x(edges[i] as number), x(edges[i + 1] as number)];
        // The outer two may run on into the margin.
        const isOuter = i === 0 || i === LEVELS.length - 1;
        const fits = to - from + (isOuter ? MARGIN.right : 0) > 7 * level.length;
        return (
          <text key={level} class="name" x={(from + to) / 2} y={14} text-anchor="middle">
            {fits && level}
          </text>
        );
      })}
    </>
  );

  const lines = ({ x }: Scales) =>
    THRESHOLD_NAMES.map((name, i) => {
      const cut = thresholds[name];
      const [least, most] = [(cuts[i - 1] ?? -1) + 1, (cuts[i + 1] ?? POINTS) - 1];
      // What takes the pointer ends halfway to the next line.
      const marginTo = (other: number): number => Math.max(0, 12 - Math.abs(x(other) - x(cut)) / 2);
      const move = (to: number) =>
        onChange({ ...thresholds, [name]: clamp(Math.round(to), least, most) });
      return (
        <div
          key={name}
          class="cut"
          style={{ left: `${x(cut)}px` }}
          role="slider"
          tabIndex={0}
          aria-label={`${name}: where ${LEVELS[i + 1]} begins`}
          aria-valuenow={cut}
          aria-valuemin={least}
          aria-valuemax={most}
          onPointerDown={({ currentTarget, pointerId, clientX }) => {
            currentTarget.setPointerCapture(pointerId);
            grip.current = { x: clientX, cut };
          }}
          onPointerMove={({ currentTarget, pointerId, clientX }) => {
            if (currentTarget.hasPointerCapture(pointerId))
              move(grip.current.cut + (clientX - grip.current.x) / (x(1) - x(0)));
          }}
          onKeyDown={(event) => {
            const step = STEPS[event.key];
            if (step === undefined) return;
            event.preventDefault();
            move(cut + step);
          }}
        >
          <i style={{ left: `${marginTo(least - 1)}px`, right: `${marginTo(most + 1)}px` }} />
          <b style={{ top: `${2 + 28 * i}px` }}>{cut}</b>
        </div>
      );
    });

  const rows = () =>
    bars.filter(({ events }) => events > 0).map((bar) => [bar.score, ...stackOf(bar)]);
  return (
    <div>
      <Chart
        label={LABEL}
        summary={summary.join(' ')}
        height={260}
        across={[0, POINTS]}
        top={Math.max(...bars.map(({ events }) => events))}
        unit="count"
        over={lines}
      >
        {draw}
      </Chart>
      <ChartKey label={LABEL} head={['score', ...Object.values(KINDS)]} rows={rows}>
        {Object.entries(KINDS).map(
          ([tone, name], i) =>
            (i < 2 || bars.some((bar) => stackOf(bar)[i])) && (
              <li key={tone} class={tone}>
                <span class="swatch" /> {name}
              </li>
            ),
        )}
      </ChartKey>
      <small>
        {isPresumed
          ? 'Counted events. The colours are partly presumed: with no feedback, an alert is drawn as a threat and a quiet event as benign. Grey ones were muted or repeats.'
          : 'Counted events. Threats and benign ones are as reported.'}
      </small>
    </div>
  );
}
