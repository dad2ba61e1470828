import { type Segment, valueIn } from '../../../domain/shared/segment.ts';
import type { Calibration } from '../../../domain/thresholds/calibration.ts';
import type { Learner } from '../../../domain/thresholds/learning/learner.ts';
import type { Work } from '../../shared/context.ts';
import { loadMemory } from './memory.ts';
import { loadSegment, saveSegment } from './segments.ts';
import { type Cause, saveCalibration } from './storage.ts';

/** Loads and saves all that learning works on, for an event in this segment. */

export async function loadLearner(
  work: Work,
  calibration: Calibration,
  segment: Segment,
): Promise<Learner> {
  const { strategy, segment_by, learn_segments, own_segments } = calibration;
  const value = learn_segments || own_segments > 0 ? valueIn(segment, segment_by) : undefined;
  return {
    calibration,
    memory: strategy === 'evidence' ? await loadMemory(work, calibration) : undefined,
    segment: value === undefined ? undefined : await loadSegment(work, calibration, value),
  };
}

/** Saves what has changed, and returns the calibration as it then stands. */
export function saveLearner(
  work: Work,
  before: Learner,
  { calibration, memory, segment }: Learner,
  cause: Cause,
  eventId: string | number | null = null,
): Calibration {
  if (memory && memory !== before.memory) work.tx.memories.save(calibration.id, memory);
  const after =
    before.segment && segment
      ? saveSegment(work, calibration, [before.segment, segment], cause, eventId)
      : calibration;
  return after === before.calibration
    ? after
    : saveCalibration(work, before.calibration, after, cause, eventId);
}
