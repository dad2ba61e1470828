import type { LearningSettings } from '../../domain/calibration.ts';
import { loadCalibration, readCalibration } from '../calibration/ledger.ts';
import { type Caller, type Context, userSubject, write } from '../context.ts';
import { learningView } from './schemas.ts';

export type LearningService = ReturnType<typeof createLearningService>;

export function createLearningService(context: Context) {
  return {
    get: async (userId: string, actor: string) =>
      learningView(await readCalibration(context, userId, actor)),

    update: ({ userId, actor, precondition }: Caller, given: Partial<LearningSettings>) =>
      write(context, actor, async (work) => {
        const before = await loadCalibration(work, userId);
        precondition(learningView(before));
        const after = learningView({ ...before, ...given });
        work.tx.calibrations.save({ ...before, ...after });
        work.afterCommit(({ log }) =>
          log.info({ subject: userSubject(userId), actor, after }, 'Learning settings set'),
        );
        return after;
      }),
  };
}
