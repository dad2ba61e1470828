import { clamp } from '../../shared/cuts.ts';
import { type Calibration, movedTo } from '../calibration.ts';
import { inOrder, minus } from '../move.ts';
import { exactFor, learnedAt, NO_OFFSETS, type SegmentState } from '../segments.ts';
import { type Cuts, mapCuts } from '../thresholds.ts';
import type { Learner } from './learner.ts';

/** An event moves the thresholds once, so its move is kept to be taken back. */
export interface MadeMove {
  /** The `id` of the feedback that made it. */
  readonly feedback: number;
  readonly by: Cuts;
  /** How it moved a segment away from the shared thresholds. */
  readonly segment?: { readonly name: string; readonly value: string; readonly by: Cuts };
}

export function moveBetween(before: Learner, after: Learner, feedback: number): MadeMove {
  const by = minus(after.calibration.exact, before.calibration.exact);
  if (after.segment?.source !== 'learned' || after.segment === before.segment)
    return { feedback, by };
  const { name, value, cuts } = after.segment;
  return {
    feedback,
    by,
    segment: { name, value, by: minus(cuts, before.segment?.cuts ?? NO_OFFSETS) },
  };
}

/** Whether feedback moves anything. If not, it leaves an earlier move standing. */
export function isLearning({ strategy, decay_factor }: Calibration): boolean {
  return (strategy === 'decay' || strategy === 'evidence') && decay_factor > 0;
}

export function movesAnything({ by, segment }: MadeMove): boolean {
  return by.some(Boolean) || (segment?.by.some(Boolean) ?? false);
}

/** Keeps later moves. A move is over once thresholds have been set by hand. */
export function takeBack(calibration: Calibration, { feedback, by }: MadeMove): Calibration {
  if (feedback <= calibration.set_after || !by.some(Boolean)) return calibration;
  return movedTo(calibration, less(calibration, calibration.exact, by));
}

export function takeBackIn(
  segment: SegmentState,
  calibration: Calibration,
  move: MadeMove,
): SegmentState {
  if (!move.segment || move.feedback <= segment.set_after || segment.source !== 'learned')
    return segment;
  const before = exactFor({ ...calibration, learn_segments: true }, segment);
  return learnedAt(calibration, segment, less(calibration, before, move.segment.by));
}

/** Later moves may have used up `max_drift`, which still holds under decay. */
function less({ anchors, strategy, max_drift }: Calibration, exact: Cuts, by: Cuts): Cuts {
  const drift = strategy === 'decay' ? max_drift : Number.POSITIVE_INFINITY;
  const back = minus(exact, by);
  return inOrder(
    mapCuts((i) =>
      clamp(
        back[i],
        Math.min(anchors[i] - drift, exact[i]),
        Math.max(anchors[i] + drift, exact[i]),
      ),
    ),
  );
}
