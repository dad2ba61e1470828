/** Requests a second with 1,000 learned segments, as a share of the rate with none. */

import { against, median, printTable } from './support/report.ts';
import { call, type Server, startService } from './support/servers.ts';
import { requestRate } from './support/wrk.ts';

const CAMERAS = Array.from({ length: 1000 }, (_, i) => `camera-${i}`);
const ROUNDS = 11;

async function taught(learn_segments: boolean): Promise<Server> {
  const server = await startService();
  await call(server, 'PATCH', '/api/calibration/learning', { learn_segments });
  const feedback = CAMERAS.map((camera_id) => ({
    camera_id,
    feedback_type: 'false_positive',
    risk_score: 75,
  }));
  await call(server, 'POST', '/api/feedback/batch', { feedback });
  return server;
}

const [shared, learned] = await Promise.all([taught(false), taught(true)]);
const bodies = CAMERAS.map((camera_id, i) => ({ camera_id, risk_score: i % 101 }));
const rows: string[][] = [];
for (const [path, target] of [
  ['/api/classify', 0.85],
  ['/api/events', 0.7],
] as const) {
  const rateOf = ({ url }: Server) => requestRate({ url: url + path, bodies }, 1);
  const shares: number[] = [];
  for (let round = 0; round <= ROUNDS; round++)
    shares.push((await rateOf(learned)) / (await rateOf(shared)));
  const share = median(shares.slice(1));
  rows.push([path, share.toFixed(2), against(share, 'at least', target)]);
}
console.log(`Each request is for another camera; medians of ${ROUNDS} rounds of 1 s\n`);
printTable(['Route', 'Share', 'Target'], rows);
await Promise.all([shared.stop(), learned.stop()]);
