/** Whether reports stay as quick with ten times the events, and what the evidence strategy costs. */

import { DAY_MS } from '../src/domain/shared/time.ts';
import { seeded } from '../src/random.ts';
import { against, median, printTable, timed } from './support/report.ts';
import { call, type Server, startService } from './support/servers.ts';
import { synthetic } from './support/streams.ts';
import { requestRate } from './support/wrk.ts';

const DAYS = 35;
const BATCH = 10_000;

/** Mistakes at many scores, with a miss_cost of 1: what makes the evidence strategy fit most often. */
const MISTAKES = synthetic(2, 400).map(({ score, threat }) => ({
  feedback_type: threat ? 'missed_detection' : 'false_positive',
  risk_score: threat ? 0.6 * score : 60 + 0.4 * score,
}));

async function filled(events: number): Promise<Server> {
  const server = await startService();
  const random = seeded(events);
  const start = Date.now() - DAYS * DAY_MS;
  for (let sent = 0; sent < events; sent += BATCH) {
    const batch = Array.from({ length: BATCH }, (_, i) => ({
      risk_score: 100 * random(),
      camera_id: `camera-${Math.floor(random() * 10)}`,
      occurred_at: new Date(start + ((sent + i) / events) * DAYS * DAY_MS).toISOString(),
    }));
    await call(server, 'POST', '/api/events/batch', { events: batch });
  }
  // Without feedback, nothing would be estimated.
  await call(server, 'POST', '/api/feedback/batch', { feedback: MISTAKES });
  return server;
}

const REPORTS: readonly (readonly [name: string, method: string, path: string, body?: object])[] = [
  ['Preview', 'POST', '/api/calibration/preview', { medium_threshold: 70 }],
  [
    'Preview of one segment',
    'POST',
    '/api/calibration/preview',
    { medium_threshold: 70, camera_id: 'camera-3' },
  ],
  ['Recommendation', 'GET', '/api/calibration/recommendation'],
  ['Health', 'GET', '/api/calibration/health'],
  ['Impact', 'GET', '/api/calibration/impact?against=70'],
  ['Review queue', 'GET', '/api/review'],
  ['Drift', 'GET', '/api/monitoring/drift'],
  ['Drift by segment', 'GET', '/api/monitoring/drift?segment_by=camera_id'],
  ['Rates by segment', 'GET', '/api/monitoring/rates?segment_by=camera_id'],
];

const [small, large] = await Promise.all([filled(100_000), filled(1_000_000)]);
const rows: string[][] = [];
for (const [name, method, path, body] of REPORTS) {
  const times: [number[], number[]] = [[], []];
  for (let round = 0; round < 41; round++) {
    for (const [i, server] of [small, large].entries()) {
      times[i]?.push(await timed(() => call(server, method, path, body)));
    }
  }
  const [few, many] = [median(times[0]), median(times[1])];
  rows.push([
    name,
    few.toFixed(1),
    many.toFixed(1),
    (many / few).toFixed(2),
    against(many / few, 'at most', 2),
  ]);
}
console.log(`Synthetic events over ${DAYS} days and ten segments; medians, in ms\n`);
printTable(['Report', '100,000 events', '1,000,000 events', 'Ratio', 'Target'], rows);

async function feedbackRate(strategy: string): Promise<number> {
  await call(large, 'PATCH', '/api/calibration/learning', { strategy });
  return requestRate({ url: `${large.url}/api/feedback`, bodies: MISTAKES }, 2);
}
const shares: number[] = [];
for (let round = 0; round < 5; round++)
  shares.push((await feedbackRate('evidence')) / (await feedbackRate('decay')));
const share = median(shares);
console.log(
  `Feedback under evidence runs at ${share.toFixed(2)} of its rate under decay (${against(share, 'at least', 0.5)})`,
);
await Promise.all([small.stop(), large.stop()]);
