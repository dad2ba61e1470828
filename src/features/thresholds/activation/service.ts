import { givesUnitRange } from '../../../domain/scores/calibrators/fit.ts';
import { DEFAULT_USER } from '../../../domain/shared/names.ts';
import { invalid, runWithin } from '../../../domain/shared/refusal.ts';
import { quoteAll } from '../../../domain/shared/wording.ts';
import { type Calibration, setByHand } from '../../../domain/thresholds/calibration.ts';
import { offsetWarnings } from '../../../domain/thresholds/segments.ts';
import type { CalibratorCache } from '../../scores/calibrators/calibrator-cache.ts';
import { activateCalibrator, calibratorView, entryIn } from '../../scores/calibrators/service.ts';
import { referenceOf } from '../../shared/catalog.ts';
import { type Context, write } from '../../shared/context.ts';
import { warned } from '../../shared/schemas.ts';
import { calibratorSubject, userSubject } from '../../shared/subject.ts';
import { calibrationView } from '../calibration/schemas.ts';
import { setSettings } from '../calibration/service.ts';
import { learningView } from '../learning/schemas.ts';
import { setLearning } from '../learning/service.ts';
import { calibrationOrDefault, loadCalibration } from '../state/calibration.ts';
import { effectOnRecent } from './recent.ts';
import type { ActivationInput } from './schemas.ts';

export type ActivationService = ReturnType<typeof createActivationService>;

/** A new calibrator changes what every threshold means, so the two can go live together. */
export function createActivationService(context: Context, calibrators: CalibratorCache) {
  const { read } = context.store;

  async function proposed({ user_id = DEFAULT_USER, thresholds = {} }: ActivationInput) {
    const before = await calibrationOrDefault(read, user_id);
    return runWithin('thresholds', () => setByHand(before, thresholds));
  }

  /** The segments that the new thresholds do not reach. */
  async function segmentWarnings(after: Calibration): Promise<string[]> {
    const own = await read.segmentThresholds.listOwn(after.id);
    const fixed = own.filter(
      ({ name, source }) => name === after.segment_by && source === 'manual',
    );
    const kept = `Thresholds set by hand stay as they are for ${after.segment_by} ${quoteAll(fixed.map(({ value }) => value))}`;
    return [...offsetWarnings(after, own), ...(fixed.length > 0 ? [kept] : [])];
  }

  function commit(actor: string, name: string, input: ActivationInput) {
    const { version, thresholds, user_id = DEFAULT_USER } = input;
    const subjects = [calibratorSubject(name), ...(thresholds ? [userSubject(user_id)] : [])];
    return write(context, actor, { subjects }, async (work) => {
      const entry = await activateCalibrator(work, name, version);
      if (thresholds === undefined) return { entry, calibration: undefined };
      const reason = `With the calibrator ${referenceOf({ name, version })}`;
      const explained = { ...work, reason };
      let before = await loadCalibration(work, user_id);
      if (input.stop_learning) {
        const settings = learningView({ ...before, strategy: 'off' });
        before = (await setLearning(explained, before, settings)).calibration;
      }
      return { entry, calibration: await setSettings(explained, before, 'manual', thresholds) };
    });
  }

  return {
    async activate(actor: string, name: string, input: ActivationInput, isDryRun: boolean) {
      const next = await calibrators.get(referenceOf({ name, version: input.version }));
      const givesScores = givesUnitRange(next.content.method);
      if (input.thresholds && !givesScores)
        throw invalid('thresholds', `need values from 0 to 1, but ${next.reference} is a z_score`);
      if (input.stop_learning && !input.thresholds)
        throw invalid('stop_learning', 'is for use with thresholds');
      const planned = input.thresholds && (await proposed(input));
      const { recent, warnings } = await effectOnRecent(context.store, {
        active: await calibrators.find(name),
        next,
        planned,
      });
      if (planned) warnings.push(...(await segmentWarnings(planned)));

      const { entry, calibration } = isDryRun
        ? { entry: await entryIn(read.calibrators, name), calibration: planned }
        : await commit(actor, name, input);
      const view = {
        ...calibratorView(entry, next),
        calibration: calibration && calibrationView(calibration),
        recent,
        ...(isDryRun && { dry_run: true }),
      };
      return warned(view, warnings) as typeof view;
    },
  };
}
