import { type Calibration, withCuts } from '../../../domain/thresholds/calibration.ts';
import {
  type Estimator,
  MISSES_UNSEEN,
  modelOf,
  splitBetween,
} from '../../../domain/thresholds/evidence/mistakes.ts';
import { exactFor } from '../../../domain/thresholds/in-force.ts';
import type { PointTally } from '../../../domain/thresholds/outcomes.ts';
import type { Part, Source } from '../../../domain/thresholds/segments.ts';
import type { Reads, Selection, UserSubject } from '../../../store/store.ts';
import { nameOf } from '../../shared/subject.ts';
import { calibrationOrDefault } from './calibration.ts';
import { readSegment } from './segments.ts';
import { partsOf, pooled } from './tallies.ts';

/** What every report that estimates mistakes starts from, so that one question gets one answer. */
export interface Selected {
  /** Within one segment, its thresholds stand in for the shared ones. */
  readonly calibration: Calibration;
  readonly parts: readonly Part<PointTally>[];
}

export async function readSelected(
  read: Reads,
  selection: Selection<UserSubject>,
): Promise<Selected> {
  const shared = await calibrationOrDefault(read, nameOf(selection.subject));
  const own = await readSegment(read, shared, selection.segment);
  const calibration = {
    ...withCuts(shared, exactFor(shared, own)),
    anchors: own?.source === 'manual' ? own.cuts : shared.anchors,
  };
  return { calibration, parts: await partsOf(read, calibration, selection, 'point') };
}

/**
 * Events are judged by the model that the recommendation is made from, which is `shared` if it has been
 * fitted already. That one has not seen the segments set by hand, so these are judged by a model of all
 * events, as they were before they were set. `of` gives the model for one segment's events.
 */
export function modelFor(
  { calibration, parts }: Selected,
  shared: Estimator = modelOf(pooled(parts), calibration),
): Estimator & { of(source: Source): Estimator } {
  const byHand = parts.flatMap(({ own, tallies }) => (own?.source === 'manual' ? tallies : []));
  if (byHand.length === 0) return { ...shared, of: () => shared };
  const whole = modelOf([...pooled(parts), ...byHand], calibration);
  if (!shared.hasFeedback) return { ...whole, of: () => whole };
  return {
    ...splitBetween(shared, whole, new Set(byHand)),
    of: (source) => (source === 'manual' ? whole : shared),
  };
}

/** Having no feedback at all is plain enough. Feedback that hides the misses is not. */
export function blindnessOf({ reason }: Estimator): string[] {
  return reason === MISSES_UNSEEN ? [reason] : [];
}
