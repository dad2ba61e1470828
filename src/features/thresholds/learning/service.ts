import type { LearningSettings } from '../../../domain/thresholds/calibration.ts';
import { type Caller, type Context, write } from '../../shared/context.ts';
import { userSubject } from '../../shared/subject.ts';
import { seedMemory } from '../calibration/memory.ts';
import { loadCalibration, readCalibration } from '../calibration/storage.ts';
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
        const calibration = { ...before, ...after };
        work.tx.calibrations.save(calibration);
        if (after.strategy === 'evidence' && before.strategy !== 'evidence') {
          await seedMemory(work, calibration);
        }
        work.afterCommit(({ log }) =>
          log.info({ subject: userSubject(userId), actor, after }, 'Learning settings set'),
        );
        return after;
      }),
  };
}
