import {
  type Calibration,
  looksSame,
  newCalibration,
  type Settings,
  sameSettings,
} from '../../../domain/thresholds/calibration.ts';
import { type Context, type Work, write } from '../../shared/context.ts';
import { recordChange } from '../../shared/history.ts';
import { userSubject } from '../../shared/subject.ts';

/** How every feature loads and saves a calibration, so that no change escapes the history. */

export type Cause = 'manual' | 'reset' | 'rollback' | 'feedback' | 'undo' | 'shift' | 'budget';

/** Settings as the history keeps them. Most feedback writes two, so they go without names. */
type Packed = readonly [low: number, medium: number, high: number, decayFactor: number];

function pack(settings: Settings): Packed {
  return [
    settings.low_threshold,
    settings.medium_threshold,
    settings.high_threshold,
    settings.decay_factor,
  ];
}

export function unpack(stored: unknown): Settings {
  const [low_threshold, medium_threshold, high_threshold, decay_factor] = stored as Packed;
  return { low_threshold, medium_threshold, high_threshold, decay_factor };
}

/** The user's calibration, created with the defaults on first use. */
export async function loadCalibration(work: Work, userId: string): Promise<Calibration> {
  const found = await work.tx.calibrations.find(userId);
  if (found) return found;

  const created = newCalibration(await work.tx.calibrations.nextId(), userId, work.now);
  work.tx.calibrations.save(created);
  recordChange(work, {
    subject: userSubject(userId),
    version: created.version,
    cause: 'created',
    before: null,
    after: pack(created),
    event_id: null,
  });
  return created;
}

/** The same outside a transaction, which only the first use then needs. */
export async function readCalibration(
  context: Context,
  userId: string,
  actor: string,
): Promise<Calibration> {
  const found = await context.store.read.calibrations.find(userId);
  return found ?? write(context, actor, (work) => loadCalibration(work, userId));
}

/** Saves `after`. It is a new version if its settings differ, and after any reset or rollback. */
export function saveCalibration(
  work: Work,
  before: Calibration,
  after: Calibration,
  cause: Cause,
  eventId: string | number | null = null,
): Calibration {
  const isNewVersion = cause === 'reset' || cause === 'rollback' || !sameSettings(before, after);
  const saved: Calibration = {
    ...after,
    version: isNewVersion ? before.version + 1 : before.version,
    // Never backwards, even when the clock is set back.
    updated_at:
      isNewVersion || !looksSame(before, after)
        ? Math.max(work.now, before.updated_at)
        : before.updated_at,
  };
  work.tx.calibrations.save(saved);
  if (isNewVersion) {
    recordChange(work, {
      subject: userSubject(saved.user_id),
      version: saved.version,
      cause,
      before: pack(before),
      after: pack(saved),
      event_id: eventId,
    });
  }
  return saved;
}
