import { NO_SEGMENT, SEGMENT_LIMITS, valueIn } from '../../../domain/shared/segment.ts';
import { count, quote } from '../../../domain/shared/wording.ts';
import { sumOf } from '../../../domain/stats/sum.ts';
import type { Calibration } from '../../../domain/thresholds/calibration.ts';
import { eventsIn, sidesOf } from '../../../domain/thresholds/evidence/mistakes.ts';
import { isNoisy, NOISY_FROM } from '../../../domain/thresholds/evidence/warnings.ts';
import { thresholdsFor } from '../../../domain/thresholds/in-force.ts';
import type { LevelTally } from '../../../domain/thresholds/outcomes.ts';
import {
  CROWDED,
  MAX_LEARNED_SEGMENTS,
  type OwnThresholds,
  sourceOf,
} from '../../../domain/thresholds/segments.ts';
import { isAlert } from '../../../domain/thresholds/thresholds.ts';
import { pace } from '../../../pace.ts';
import type { Reads, Selection, UserSubject } from '../../../store/store.ts';
import { pageOf } from '../../shared/paging.ts';
import { selectionOfQuery, wideningOf } from '../../shared/selection.ts';
import { userSubject } from '../../shared/subject.ts';
import { blindnessOf, modelFor, readSelected } from '../state/selected.ts';
import { among, pointsByValue } from '../state/tallies.ts';
import type { SegmentList, SegmentListQuery, SegmentRow, SegmentView } from './schemas.ts';

export function segmentView(
  calibration: Calibration,
  value: string,
  own: OwnThresholds | undefined,
): SegmentView {
  return { value, ...thresholdsFor(calibration, own), source: sourceOf(calibration, own) };
}

/** The segments that have events in the selection, or thresholds of their own. */
export async function listSegments(
  read: Reads,
  calibration: Calibration,
  query: SegmentListQuery,
): Promise<SegmentList> {
  const selection = selectionOfQuery(userSubject(calibration.user_id), query);
  const { rows, warnings } = await rankedSegments(read, calibration, selection);
  const ranked = rows.filter(({ source }) => source === (query.source ?? source));
  const page = await pageOf<[number, SegmentRow], SegmentRow>(query, {
    read: async ({ limit, after: [last = -1] = [] }) =>
      [...ranked.entries()].slice(last + 1, last + 1 + limit),
    sortKey: [([rank]) => rank],
    view: ([, row]) => row,
  });
  const model = modelFor(await readSelected(read, selection));
  const values = page.items.map(({ value }) => value);
  const points = await pointsByValue(
    read,
    selection,
    calibration.segment_by,
    model.hasFeedback ? values : [],
  );
  const items = [];
  for (const row of page.items) {
    const sides = sidesOf(points.get(row.value) ?? []);
    items.push({ ...row, estimated: model.of(row.source).estimated(sides) });
    await pace();
  }
  warnings.push(...wideningOf(selection), ...blindnessOf(model));
  return { segment_by: calibration.segment_by, ...page, items, warnings };
}

/** A warning if one segment accounts for the false alarms of `tallies`, which a shared line cannot mend. */
export async function noisySegmentIn(
  read: Reads,
  calibration: Calibration,
  selection: Selection<UserSubject>,
  tallies: readonly LevelTally[],
): Promise<string[]> {
  const alerts = tallies.filter(({ level }) => isAlert(level));
  const all = {
    alerts: eventsIn(alerts),
    false_alarms: sumOf(alerts, ({ benign }) => benign),
  };
  if (all.false_alarms < NOISY_FROM) return [];
  const { rows } = await rankedSegments(read, calibration, selection);
  const worst = rows.find(({ source }) => source !== 'manual');
  if (!worst || !isNoisy(worst, all)) return [];
  const remedy = calibration.learn_segments ? '' : ', or set learn_segments';
  return [
    `${worst.false_alarms} of the ${all.false_alarms} reported false alarms come from ${calibration.segment_by} ${quote(worst.value)}, which a shared alert line cannot mend. Set its thresholds with PUT /api/calibration/segments/{value}${remedy}`,
  ];
}

/** The one with the most false alarms comes first. */
export async function rankedSegments(
  read: Reads,
  calibration: Calibration,
  selection: Selection<UserSubject>,
): Promise<{ readonly rows: SegmentRow[]; readonly warnings: string[] }> {
  const { id, segment_by: name } = calibration;
  const one = valueIn(selection.segment, name);
  const stored = await read.segmentThresholds.listOwn(id);
  const own = new Map(
    stored.filter((segment) => segment.name === name).map((segment) => [segment.value, segment]),
  );
  const seen = await read.segments.values(selection.subject, name, SEGMENT_LIMITS.distinct);
  const values = one === undefined ? [...new Set([...seen, ...own.keys()])] : [one];

  const rows = new Map(
    values.map((value): [string, SegmentRow] => [
      value,
      Object.assign(segmentView(calibration, value, own.get(value)), NOTHING),
    ]),
  );
  const within = among(selection, name, values);
  for (const { value, level, events, threats, benign } of await read.tallies.sum(within, 'value')) {
    const row = rows.get(value) as SegmentRow;
    row.events += events;
    if (isAlert(level)) {
      row.alerts += events;
      row.false_alarms += benign;
    } else row.misses += threats;
  }

  const ranked = [...rows.values()]
    .filter(
      ({ events, source }) =>
        events > 0 || (source !== 'inherited' && within.segment === NO_SEGMENT),
    )
    .sort(
      (a, b) =>
        b.false_alarms - a.false_alarms || b.alerts - a.alerts || (a.value < b.value ? -1 : 1),
    );

  const warnings: string[] = [];
  if (seen.length === 0)
    warnings.push(`No event has a segment named ${quote(name)}, which is segment_by`);
  if (calibration.learn_segments && own.size >= MAX_LEARNED_SEGMENTS) warnings.push(CROWDED);
  if (stored.length > own.size) {
    warnings.push(
      `The thresholds of ${count(stored.length - own.size, 'segment')} are kept for another segment_by, and do not apply`,
    );
  }
  return { rows: ranked, warnings };
}

const NOTHING = { events: 0, alerts: 0, false_alarms: 0, misses: 0 };
