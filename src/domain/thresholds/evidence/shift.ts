import { POINTS } from '../../shared/scale.ts';
import { sum } from '../../stats/sum.ts';
import { inOrder } from '../move.ts';
import { type Cuts, mapCuts } from '../thresholds.ts';
import { perPoint, type Sides } from './evidence.ts';

/** A new model shows in the scores before any report does. */

/** Scores are compared in windows of this many. */
export const WINDOW = 200;
const LEAST_EARLIER = 2 * WINDOW;

/** The Kolmogorov–Smirnov distance that a window passes by chance about once in 200,000 times. */
const FAR = 0.18;

/** Day and night, or one site's batch after another's, are each new only once. */
const SHAPES_KNOWN = 12;

/** How much of the way the thresholds follow scores that have fallen. Threats may not have. */
const FOLLOWED = 0.85;

/** The highest quantile that one window tells well. */
const UPPER = 0.9;

/** A distribution of scores: the thousandths of them at or below each point. */
export type Shape = readonly number[];

export interface Shift {
  readonly usual: Shape;
  readonly latest: Shape;
  /** The shapes to know from now on. */
  readonly known: readonly Shape[];
}

/** There is a shift when a window's scores are unlike the earlier ones, and all known shapes. */
export function shiftOf(known: readonly Shape[], earlier: Sides, window: Sides): Shift | undefined {
  if (sum(earlier.alerts) + sum(earlier.quiet) < LEAST_EARLIER) return undefined;
  const [usual, latest] = [shapeOf(earlier), shapeOf(window)];
  const isFar = (shape: Shape): boolean =>
    shape.some((share, point) => Math.abs(share - (latest[point] ?? 0)) > 1000 * FAR);
  if (!isFar(usual) || !known.every(isFar)) return undefined;
  return { usual, latest, known: [...known, usual, latest].slice(-SHAPES_KNOWN) };
}

function shapeOf({ alerts, quiet }: Sides): Shape {
  const total = sum(alerts) + sum(quiet);
  let below = 0;
  return perPoint((point) => {
    below += (alerts[point] ?? 0) + (quiet[point] ?? 0);
    return Math.round((1000 * below) / total);
  });
}

/**
 * The thresholds for scores that have changed shape. They never rise: a wave of real threats
 * raises the scores too, and if it is the model, false alarms will soon say so.
 */
export function followShift(exact: Cuts, { usual, latest }: Shift): Cuts {
  const share = Math.min(UPPER, (usual[Math.round(exact[1]) - 1] ?? 0) / 1000);
  const ratio = Math.min(1, (scoreAt(latest, share) + 1) / (scoreAt(usual, share) + 1));
  return inOrder(mapCuts((index) => exact[index] * (1 - FOLLOWED * (1 - ratio))));
}

function scoreAt(shape: Shape, share: number): number {
  const point = shape.findIndex((below) => below >= 1000 * share);
  return point < 0 ? POINTS : point;
}
