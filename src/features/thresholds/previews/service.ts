import { isDeepStrictEqual } from 'node:util';
import { DAY_MS, dayOf } from '../../../domain/shared/time.ts';
import { type Calibration, setByHand } from '../../../domain/thresholds/calibration.ts';
import {
  type Estimator,
  joined,
  reportedAmong,
  type Sides,
  sidesOf,
} from '../../../domain/thresholds/evidence/mistakes.ts';
import { costCurve, recommend } from '../../../domain/thresholds/evidence/recommend.ts';
import { thresholdsFor } from '../../../domain/thresholds/in-force.ts';
import type { PointTally } from '../../../domain/thresholds/outcomes.ts';
import { effectOf, histogramOf } from '../../../domain/thresholds/preview.ts';
import type { Part } from '../../../domain/thresholds/segments.ts';
import { strategyOf } from '../../../domain/thresholds/strategies/all.ts';
import { budgetLine, budgetWarnings } from '../../../domain/thresholds/strategies/budget.ts';
import { cutsOf, publish } from '../../../domain/thresholds/thresholds.ts';
import { scaleWarningsIn } from '../../../domain/thresholds/unit-scores.ts';
import type { Selection, UserSubject } from '../../../store/store.ts';
import type { Context } from '../../shared/context.ts';
import { warned } from '../../shared/schemas.ts';
import {
  type GivenSelection,
  type SelectionQuery,
  selectionOf,
  selectionOfQuery,
  wideningOf,
} from '../../shared/selection.ts';
import { userSubject } from '../../shared/subject.ts';
import { noisySegmentIn } from '../segments/list.ts';
import { calibrationOrDefault } from '../state/calibration.ts';
import { blindnessOf, modelFor, readSelected } from '../state/selected.ts';
import { pooled, recentDaysOf } from '../state/tallies.ts';
import type {
  Histogram,
  Preview,
  Proposal,
  Recommendation,
  RecommendationQuery,
} from './schemas.ts';

export type PreviewService = ReturnType<typeof createPreviewService>;

/** Every report reads the tallies, so its cost does not grow with the number of events. */
export function createPreviewService({ store: { read }, now }: Context) {
  async function load(userId: string, query: SelectionQuery, body?: GivenSelection) {
    const selection = selectionOfQuery(userSubject(userId), query, body);
    return { selection, ...(await readSelected(read, selection)) };
  }

  /** Today is not over, so it counts only if there is no earlier day. */
  async function withinBudget(
    calibration: Calibration,
    selection: Selection<UserSubject>,
    budget: number,
  ) {
    const before = (day: number) =>
      recentDaysOf(read, calibration, {
        ...selection,
        to: Math.min(selection.to, day * DAY_MS - 1),
      });
    let recent = await before(dayOf(now()));
    if (recent.days.length === 0) recent = await before(dayOf(now()) + 1);
    const [line, days] = [budgetLine(calibration, budget, recent), recent.days.length];
    const { cuts = cutsOf(calibration), alerts_per_day = 0 } = line ?? {};
    return {
      targets: publish(cuts),
      budget: { alerts_per_day, days },
      warnings: budgetWarnings(line, days, budget),
    };
  }

  return {
    async preview(userId: string, query: SelectionQuery, proposal: Proposal) {
      const { selection, calibration, parts } = await load(userId, query, proposal);
      const model = modelFor({ calibration, parts });
      const preview: Preview = {
        current: effectIn(parts, calibration, model),
        proposed: effectIn(parts, setByHand(calibration, proposal), model),
      };
      return warned(preview, [...wideningOf(selection), ...blindnessOf(model)]);
    },

    async recommend(userId: string, query: RecommendationQuery): Promise<Recommendation> {
      const { selection, calibration, parts } = await load(userId, query);
      const isWhole = isDeepStrictEqual(selection, selectionOf(selection.subject, {}));
      const isRemembered = isWhole && strategyOf(calibration).hasMemory;
      const memory = isRemembered ? await read.memories.find(calibration.id) : undefined;
      const tallies = pooled(parts);
      const { model, doubts, ...byCost } = recommend(tallies, calibration, memory);
      const { alerts_per_day: budget } = query;
      const advice = {
        ...byCost,
        ...(budget && (await withinBudget(calibration, selection, budget))),
      };

      const ofAll = modelFor({ calibration, parts }, model);
      function estimated(under: Calibration) {
        const { false_alarms, misses } = ofAll.expected(sidesIn(parts, under));
        return {
          ...effectIn(parts, under, ofAll),
          estimated_false_alarms: ofAll.hasFeedback ? Math.round(false_alarms) : null,
          estimated_misses: ofAll.hasFeedback ? Math.round(misses) : null,
        };
      }
      return {
        ...advice,
        ...(query.curve && {
          curve: model.hasFeedback ? costCurve(model, tallies, calibration.miss_cost) : [],
        }),
        // A budget needs no feedback, so having none casts no doubt on it.
        warnings: [
          ...wideningOf(selection),
          ...scaleWarningsIn(parts.flatMap(({ tallies }) => tallies)),
          ...(budget && !model.hasFeedback ? [] : doubts),
          ...advice.warnings,
          ...(budget ? [] : await noisySegmentIn(read, calibration, selection, tallies)),
        ],
        preview: {
          current: estimated(calibration),
          proposed: estimated(setByHand(calibration, advice.targets)),
        },
      };
    },

    async histogram(userId: string, query: SelectionQuery) {
      const { unreviewed } = await calibrationOrDefault(read, userId);
      const selection = selectionOfQuery(userSubject(userId), query);
      const histogram: Histogram = {
        points: histogramOf(await read.tallies.sum(selection, 'point'), unreviewed),
      };
      return warned(histogram, wideningOf(selection));
    },
  };
}

function sidesIn(parts: readonly Part<PointTally>[], calibration: Calibration): Sides {
  return joined(
    parts.map(({ own, tallies }) =>
      sidesOf(tallies, thresholdsFor(calibration, own).medium_threshold),
    ),
  );
}

/** Segments set by hand keep their thresholds, and learned ones their distance. */
function effectIn(
  parts: readonly Part<PointTally>[],
  calibration: Calibration,
  model: Estimator,
): Preview['current'] {
  const effect = effectOf(
    parts.map(({ own, tallies }) => [
      histogramOf(tallies, calibration.unreviewed),
      thresholdsFor(calibration, own),
    ]),
  );
  const sides = sidesIn(parts, calibration);
  return {
    ...publish(cutsOf(calibration)),
    ...effect,
    reported: reportedAmong(sides),
    estimated: model.estimated(sides),
  };
}
