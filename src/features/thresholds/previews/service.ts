import { type Calibration, newCalibration } from '../../../domain/thresholds/calibration.ts';
import { recommend } from '../../../domain/thresholds/evidence/recommend.ts';
import type { PointTally } from '../../../domain/thresholds/outcomes.ts';
import { effectOf, histogramOf } from '../../../domain/thresholds/preview.ts';
import {
  cutsOf,
  mergeThresholds,
  publish,
  type Thresholds,
} from '../../../domain/thresholds/thresholds.ts';
import type { Context } from '../../shared/context.ts';
import {
  type GivenSelection,
  type SelectionQuery,
  selectionOfQuery,
} from '../../shared/selection.ts';
import { userSubject } from '../../shared/subject.ts';
import type { Histogram, Preview, Proposal, Recommendation } from './schemas.ts';

export type PreviewService = ReturnType<typeof createPreviewService>;

/** Every report reads the tallies, so its cost does not grow with the number of events. */
export function createPreviewService({ store, now }: Context) {
  async function load(userId: string, query: SelectionQuery, body?: GivenSelection) {
    const selection = selectionOfQuery(userSubject(userId), query, body);
    const calibration =
      (await store.read.calibrations.find(userId)) ?? newCalibration(0, userId, now());
    return { calibration, tallies: await store.read.tallies.sum(selection, 'point') };
  }

  return {
    async preview(userId: string, query: SelectionQuery, proposal: Proposal): Promise<Preview> {
      const { calibration, tallies } = await load(userId, query, proposal);
      return previewOf(calibration, tallies, mergeThresholds(calibration, proposal));
    },

    async recommend(userId: string, query: SelectionQuery): Promise<Recommendation> {
      const { calibration, tallies } = await load(userId, query);
      const { mistakesAt, ...advice } = recommend(tallies, calibration);
      const { current, proposed } = previewOf(calibration, tallies, advice.targets);
      function estimated(effect: Preview['current']) {
        const mistakes = mistakesAt(effect.medium_threshold);
        return {
          ...effect,
          estimated_false_alarms: mistakes && Math.round(mistakes.false_alarms),
          estimated_misses: mistakes && Math.round(mistakes.misses),
        };
      }
      return { ...advice, preview: { current: estimated(current), proposed: estimated(proposed) } };
    },

    async histogram(userId: string, query: SelectionQuery): Promise<Histogram> {
      const { calibration, tallies } = await load(userId, query);
      return { points: histogramOf(tallies, calibration.unreviewed) };
    },
  };
}

function previewOf(
  calibration: Calibration,
  tallies: readonly PointTally[],
  proposed: Thresholds,
): Preview {
  const bars = histogramOf(tallies, calibration.unreviewed);
  const effect = (thresholds: Thresholds) => ({ ...thresholds, ...effectOf(bars, thresholds) });
  return { current: effect(publish(cutsOf(calibration))), proposed: effect(proposed) };
}
