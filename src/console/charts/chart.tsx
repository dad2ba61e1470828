import { scaleLinear, scaleTime, scaleUtc } from 'd3-scale';
import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { DAY_MS } from '../../domain/shared/time.ts';

export const MARGIN = { top: 22, right: 14, bottom: 24, left: 42 };

/** What d3's scales of numbers and of times have in common. */
interface Axis {
  (value: number | Date): number;
  ticks(count: number): (number | Date)[];
  tickFormat(count: number, format?: string): (tick: never) => string;
}

type Ends = readonly [number, number];

const SCALES: Record<'number' | 'time' | 'day', (domain: Ends, range: Ends) => Axis> = {
  number: (domain, range) => scaleLinear(domain, range),
  time: (domain, range) => scaleTime(domain, range),
  day: (domain, range) => scaleUtc(domain, range),
};

export interface Scales {
  readonly x: (value: number) => number;
  readonly y: (value: number) => number;
}

export interface ChartProps {
  readonly label: string;
  readonly height?: number;
  readonly across: Ends;
  readonly kind?: keyof typeof SCALES;
  /** The axis runs from 0 to at least this. */
  readonly top: number;
  readonly unit: 'count' | 'share';
  readonly children?: (scales: Scales) => ComponentChildren;
}

/** Two axes, as wide as there is room for. */
export function Chart({
  label,
  summary,
  over,
  height = 200,
  across,
  kind = 'number',
  top,
  unit,
  children,
}: ChartProps & {
  /** What it shows, in words, for a screen reader. */
  readonly summary: string;
  /** Controls to lay over it. */
  readonly over?: (scales: Scales) => ComponentChildren;
}) {
  const box = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry?.contentRect.width ?? 0));
    observer.observe(box.current as HTMLDivElement);
    return () => observer.disconnect();
  }, []);

  const right = Math.max(width - MARGIN.right, MARGIN.left);
  const x = SCALES[kind](across, [MARGIN.left, right]);
  const y = scaleLinear([0, top || 1], [height - MARGIN.bottom, MARGIN.top]).nice(4);
  const ticks = Math.max(kind === 'number' ? 4 : 2, Math.floor(width / 95));
  const isOfDays = kind === 'day' || across[1] - across[0] > ticks * DAY_MS;
  const xText = x.tickFormat(ticks, kind !== 'number' && isOfDays ? '%b %-d' : undefined);
  const yText = y.tickFormat(4, unit === 'share' ? '~%' : '~s');

  return (
    <div class="chart" ref={box} style={{ height: `${height}px` }}>
      <svg width={width} height={height} role="img" aria-label={label}>
        <desc>{summary}</desc>
        {y
          .ticks(4)
          .filter((tick) => unit === 'share' || Number.isInteger(tick))
          .map((tick) => (
            <g key={tick} transform={`translate(0 ${y(tick)})`}>
              <line class="gridline" x1={MARGIN.left} x2={right} />
              <text x={MARGIN.left - 6} dy="0.32em" text-anchor="end">
                {tick === 0 ? 0 : yText(tick)}
              </text>
            </g>
          ))}
        {x
          .ticks(ticks)
          .filter((tick) => kind !== 'day' || +tick % DAY_MS === 0)
          .map((tick) => (
            <text key={+tick} x={x(tick)} y={height - 7} text-anchor="middle">
              {xText(tick as never)}
            </text>
          ))}
        {children?.({ x, y })}
      </svg>
      {over?.({ x, y })}
    </div>
  );
}
