import { DAY_MS } from '../../../domain/shared/time.ts';
import type { Calibration } from '../../../domain/thresholds/calibration.ts';
import { firstDayToSeed, startMemory } from '../../../domain/thresholds/evidence/memory.ts';
import type { Learner } from '../../../domain/thresholds/learning/learner.ts';
import { evidenceOf } from '../../../domain/thresholds/outcomes.ts';
import type { Work } from '../../shared/context.ts';
import { selectionOf } from '../../shared/selection.ts';
import { userSubject } from '../../shared/subject.ts';
import { loadCalibration } from './storage.ts';

/** Keeps what the evidence strategy remembers. Under other strategies it is left to go stale. */

export async function loadLearner(work: Work, userId: string): Promise<Learner> {
  const calibration = await loadCalibration(work, userId);
  const isUsed = calibration.strategy === 'evidence';
  return { calibration, memory: isUsed ? await work.tx.memories.find(calibration.id) : undefined };
}

export function saveMemory({ tx }: Work, before: Learner, { calibration, memory }: Learner): void {
  if (memory && memory !== before.memory) tx.memories.save(calibration.id, memory);
}

export async function clearMemory({ tx }: Work, { id }: Calibration): Promise<void> {
  const memory = await tx.memories.find(id);
  if (memory) tx.memories.save(id, startMemory(memory));
}

/** Starts the memory anew from the latest tallies, which outlast the events themselves. */
export async function seedMemory(
  { tx }: Work,
  { id, user_id, unreviewed }: Calibration,
): Promise<void> {
  const everything = selectionOf(userSubject(user_id), {});
  const previous = await tx.memories.find(id);
  const from = firstDayToSeed(await tx.tallies.sum(everything, 'day'), unreviewed);
  if (from === undefined) return tx.memories.save(id, startMemory(previous));

  const latest = await tx.tallies.sum({ ...everything, from: from * DAY_MS }, 'point');
  tx.memories.save(id, startMemory(previous, { from, evidence: evidenceOf(latest, unreviewed) }));
}
