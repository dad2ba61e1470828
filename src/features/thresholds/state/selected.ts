import { type Calibration, withCuts } from '../../../domain/thresholds/calibration.ts';
import {
  type Estimator,
  MISSES_UNSEEN,
  modelOf,
  reportedAmong,
  sidesOf,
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

/** With fewer reported false alarms or misses than this, one more report can swing a model far. */
const REPORTS_FOR_OWN_MODEL = 10;

/**
 * Events are judged by the model that the recommendation is made from, which is `shared` if it has been
 * fitted already. That one has not seen the segments set by hand. These get a model of their own or,
 * with too few reports for that, one of all events. `of` gives the model for one segment's events.
 */
export function modelFor(
  { calibration, parts }: Selected,
  shared: Estimator = modelOf(pooled(parts), calibration),
): Estimator & { of(source: Source): Estimator } {
  const byHand = parts.flatMap(({ own, tallies }) => (own?.source === 'manual' ? tallies : []));
  const forAll = (model: Estimator) => ({ ...model, of: () => model });
  if (byHand.length === 0) return forAll(shared);
  const all = [...pooled(parts), ...byHand];
  if (!shared.hasFeedback) return forAll(modelOf(all, calibration));

  const { false_alarms, misses } = reportedAmong(sidesOf(byHand));
  const isEnough = Math.min(false_alarms, misses) >= REPORTS_FOR_OWN_MODEL;
  const own = modelOf(isEnough ? byHand : all, calibration);
  return {
    ...splitBetween(shared, own, new Set(byHand)),
    of: (source) => (source === 'manual' ? own : shared),
  };
}

/** Having no feedback at all is plain enough. Feedback that hides the misses is not. */
export function blindnessOf({ reason }: Estimator): string[] {
  return reason === MISSES_UNSEEN ? [reason] : [];
}
