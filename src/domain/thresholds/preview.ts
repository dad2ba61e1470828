import { POINTS } from '../shared/scale.ts';
import { outcomesOf, type PointTally, type Unreviewed } from './outcomes.ts';
import { isAlert, type Level, levelOf, type Thresholds } from './thresholds.ts';

export interface Bar {
  readonly score: number;
  events: number;
  threats: number;
  benign: number;
  unreviewed: number;
}

/** One bar for each score point, from 0 to 100. */
export function histogramOf(tallies: readonly PointTally[], unreviewed: Unreviewed): Bar[] {
  const bars = Array.from({ length: POINTS }, (_, score) => ({
    score,
    events: 0,
    threats: 0,
    benign: 0,
    unreviewed: 0,
  }));
  for (const tally of tallies) {
    const bar = bars[tally.point] as Bar;
    const outcomes = outcomesOf(tally, unreviewed);
    bar.events += tally.events;
    bar.threats += outcomes.threats;
    bar.benign += outcomes.benign;
    bar.unreviewed += outcomes.unreviewed;
  }
  return bars;
}

export interface Effect {
  readonly levels: Record<Level, number>;
  alerts: number;
  false_alarms: number;
  misses: number;
  unreviewed: number;
  unreviewed_alerts: number;
}

/** What thresholds would have made of the events in some histograms, each with its own. */
export function effectOf(
  parts: readonly (readonly [bars: readonly Readonly<Bar>[], thresholds: Thresholds])[],
): Effect {
  const effect: Effect = {
    levels: { low: 0, medium: 0, high: 0, critical: 0 },
    alerts: 0,
    false_alarms: 0,
    misses: 0,
    unreviewed: 0,
    unreviewed_alerts: 0,
  };
  const levelled = parts.flatMap(([bars, thresholds]) =>
    bars.map((bar) => [bar, levelOf(thresholds, bar.score)] as const),
  );
  for (const [bar, level] of levelled) {
    effect.levels[level] += bar.events;
    effect.unreviewed += bar.unreviewed;
    if (isAlert(level)) {
      effect.alerts += bar.events;
      effect.false_alarms += bar.benign;
      effect.unreviewed_alerts += bar.unreviewed;
    } else {
      effect.misses += bar.threats;
    }
  }
  return effect;
}
