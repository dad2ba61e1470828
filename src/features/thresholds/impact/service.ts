import { impactOf, wordsFor } from '../../../domain/thresholds/evidence/impact.ts';
import { pace } from '../../../pace.ts';
import type { Reads } from '../../../store/store.ts';
import { selectionOfQuery, wideningOf } from '../../shared/selection.ts';
import { userSubject } from '../../shared/subject.ts';
import { rankedSegments } from '../segments/list.ts';
import { calibrationOrDefault } from '../state/calibration.ts';
import { modelFor, readSelected } from '../state/selected.ts';
import { pointsByValue } from '../state/tallies.ts';
import { type ImpactQuery, type ImpactView, MAX_BREAKDOWN } from './schemas.ts';

export type ImpactService = ReturnType<typeof createImpactService>;

/** It reads the tallies, so its cost does not grow with the number of events. */
export function createImpactService(read: Reads) {
  return async (userId: string, query: ImpactQuery): Promise<ImpactView> => {
    const selection = selectionOfQuery(userSubject(userId), query);
    const selected = await readSelected(read, selection);
    const { anchors, miss_cost, segment_by } = selected.calibration;
    const model = modelFor(selected);
    const lineOf = (byHand?: number): number => query.against ?? byHand ?? anchors[1];
    const parts = selected.parts.map(({ own, tallies }) => ({
      tallies,
      line: lineOf(own?.source === 'manual' ? own.cuts[1] : undefined),
    }));
    const whole = impactOf(model, parts, miss_cost);

    const { rows } = await rankedSegments(
      read,
      await calibrationOrDefault(read, userId),
      selection,
    );
    const busiest = rows
      .filter(({ events }) => events > 0)
      .sort((a, b) => b.events - a.events)
      .slice(0, MAX_BREAKDOWN);
    const points = await pointsByValue(
      read,
      selection,
      segment_by,
      busiest.map(({ value }) => value),
    );
    const segments = [];
    for (const { value, source, medium_threshold } of busiest) {
      const line = lineOf(source === 'manual' ? medium_threshold : undefined);
      segments.push({
        value,
        against: line,
        ...impactOf(model.of(source), [{ line, tallies: points.get(value) ?? [] }], miss_cost),
      });
      await pace();
    }
    return {
      ...wordsFor(
        whole,
        parts.every(({ line }) => line === lineOf()) ? lineOf() : undefined,
        model,
      ),
      ...whole,
      against: lineOf(),
      miss_cost,
      segment_by,
      segments,
      warnings: [...wideningOf(selection), ...(model.reason ? [model.reason] : [])],
    };
  };
}
