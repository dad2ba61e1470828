import { Refusal } from '../../../domain/shared/refusal.ts';
import {
  type Calibration,
  DEFAULT_SETTINGS,
  type Settings,
  setByHand,
} from '../../../domain/thresholds/calibration.ts';
import { THRESHOLD_NAMES } from '../../../domain/thresholds/thresholds.ts';
import type { Transaction } from '../../../store/store.ts';
import { type Caller, type Context, write } from '../../shared/context.ts';
import { listChanges } from '../../shared/history.ts';
import type { PageQuery } from '../../shared/paging.ts';
import { userSubject } from '../../shared/subject.ts';
import { clearMemory } from './memory.ts';
import { type CalibrationView, calibrationView } from './schemas.ts';
import {
  type Cause,
  loadCalibration,
  readCalibration,
  saveCalibration,
  unpack,
} from './storage.ts';

export type CalibrationService = ReturnType<typeof createCalibrationService>;

export function createCalibrationService(context: Context) {
  function set(
    { userId, actor, precondition }: Caller,
    cause: Cause,
    settingsIn: (tx: Transaction) => Promise<Partial<Settings>>,
  ): Promise<CalibrationView> {
    return write(context, actor, async (work) => {
      const before = await loadCalibration(work, userId);
      precondition(calibrationView(before));
      const given = await settingsIn(work.tx);
      const setsThresholds = THRESHOLD_NAMES.some((name) => given[name] !== undefined);
      const set_after = setsThresholds ? await work.tx.events.lastFeedbackId() : before.set_after;
      const after = { ...setByHand(before, given), set_after };
      if (cause === 'reset') await clearMemory(work, after);
      return calibrationView(saveCalibration(work, before, after, cause));
    });
  }

  /** Requests that shared a read share its view too, and so the work of tagging it. */
  const views = new WeakMap<Calibration, CalibrationView>();

  return {
    async get(userId: string, actor: string): Promise<CalibrationView> {
      const calibration = await readCalibration(context, userId, actor);
      if (!views.has(calibration)) views.set(calibration, calibrationView(calibration));
      return views.get(calibration) as CalibrationView;
    },

    update: (caller: Caller, given: Partial<Settings>) => set(caller, 'manual', async () => given),

    reset: (caller: Caller) => set(caller, 'reset', async () => DEFAULT_SETTINGS),

    rollback: (caller: Caller, version: number) =>
      set(caller, 'rollback', async (tx) => {
        const entry = await tx.history.find(userSubject(caller.userId), version);
        if (entry) return unpack(entry.after);
        throw new Refusal(
          'not_found',
          `There is no version ${version}; GET /api/calibration/history lists them`,
        );
      }),

    async history(userId: string, actor: string, query: PageQuery) {
      await readCalibration(context, userId, actor);
      return listChanges(context.store, userSubject(userId), query, unpack);
    },
  };
}
