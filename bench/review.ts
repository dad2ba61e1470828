/**
 * What the order of the review queue is worth. A simulated reviewer judges 10 events after every 200,
 * taking the newest or the head of the queue. Costs are multiples of the best fixed alert line's.
 */

import { type Calibration, newCalibration } from '../src/domain/thresholds/calibration.ts';
import type { LoggedEvent } from '../src/domain/thresholds/decide/records.ts';
import { truthAbout } from '../src/domain/thresholds/feedback.ts';
import { inMemory } from '../src/domain/thresholds/replay/in-memory.ts';
import { bestLine, countInto, noTotals } from '../src/domain/thresholds/replay/simulation.ts';
import { inTeachingOrder } from '../src/domain/thresholds/review-order.ts';
import { isAlert } from '../src/domain/thresholds/thresholds.ts';
import { hasData } from './support/data.ts';
import { fewThreats, frames, objects, scenes } from './support/detectors.ts';
import { mean, printTable } from './support/report.ts';
import { type Case, shuffled } from './support/streams.ts';

const ROUND = { events: 200, verdicts: 10, lookedAt: 1000 };
const LENGTH = 6000;

const STREAMS: Record<string, (seed: string) => Case[]> = {
  ...(hasData && {
    Frames: (seed) => shuffled(frames(), seed).slice(0, LENGTH),
    Objects: (seed) => shuffled(objects(), seed),
  }),
  Scenes: (seed) => scenes(seed, LENGTH),
  'Few threats': (seed) => fewThreats(seed, LENGTH),
};

const SETTINGS: Record<string, Partial<Calibration>> = {
  '`evidence`, `unknown`': { strategy: 'evidence', unreviewed: 'unknown' },
  '`evidence`, `correct`': { strategy: 'evidence' },
  '`decay`': {},
};

function costOf(cases: readonly Case[], settings: Partial<Calibration>, isQueued: boolean): number {
  let calibration = { ...newCalibration(1, 'default', 0), ...settings };
  const [service, totals] = [inMemory(calibration), noTotals()];
  let open: (LoggedEvent & { alert: boolean; threat: boolean })[] = [];
  for (const [i, { score, threat }] of cases.entries()) {
    const { entry } = service.post(score);
    const alert = isAlert(entry.event.level);
    countInto(totals, alert, threat, calibration.miss_cost);
    open.unshift({ ...entry, alert, threat });
    if ((i + 1) % ROUND.events > 0) continue;
    const judged = (isQueued ? inTeachingOrder(open, calibration) : open).slice(0, ROUND.verdicts);
    for (const one of judged) ({ calibration } = service.report(one, truthAbout(one)).learner);
    open = open.filter((one) => !judged.includes(one)).slice(0, ROUND.lookedAt - ROUND.events);
  }
  return totals.cost / bestLine(cases, calibration.miss_cost).cost;
}

const rows = Object.entries(STREAMS).map(([name, streamOf]) => {
  const streams = Array.from({ length: 10 }, (_, seed) => streamOf(`review ${seed}`));
  const ratio = (settings: Partial<Calibration>, isQueued: boolean): string =>
    mean(
      [1, 3, 10].flatMap((miss_cost) =>
        streams.map((cases) => costOf(cases, { ...settings, miss_cost }, isQueued)),
      ),
    ).toFixed(2);
  const cells = Object.values(SETTINGS).map((one) => `${ratio(one, false)} → ${ratio(one, true)}`);
  return [name, ...cells];
});
printTable(['Newest first → queue', ...Object.keys(SETTINGS)], rows);
