/** Requests a second on the hot routes, as a share of a bare Fastify route's in the same run. */

import { TEMPLATES } from '../src/domain/policy/templates.ts';
import { normal, seeded } from './support/random.ts';
import { against, median, printTable } from './support/report.ts';
import { call, peakMemory, type Server, startBare, startService } from './support/servers.ts';
import { CONNECTIONS, requestRate } from './support/wrk.ts';

const ROUNDS = 5;
const SECONDS = 2;

interface Route {
  readonly name?: string;
  readonly path: string;
  readonly bodies?: readonly object[];
  readonly target: number;
}

const ROUTES: readonly Route[] = [
  { path: '/api/calibration', target: 0.7 },
  { path: '/api/classify', bodies: [{ risk_score: 75 }], target: 0.7 },
  { path: '/api/events', bodies: [{ risk_score: 75 }, { risk_score: 25 }], target: 0.35 },
  {
    // The thresholds soon reach their limit, and then stay.
    path: '/api/feedback',
    bodies: [{ feedback_type: 'false_positive', risk_score: 75 }],
    target: 0.35,
  },
  {
    // These undo each other, so each one also adds a version to the history, and a line to the log.
    name: 'POST /api/feedback, each a new version',
    path: '/api/feedback',
    bodies: [
      { feedback_type: 'false_positive', risk_score: 75 },
      { feedback_type: 'missed_detection', risk_score: 25 },
    ],
    target: 0.35,
  },
  {
    path: '/api/policies/login/decide',
    bodies: [{ scores: { face: 2.5, device: 0.7 } }, { scores: { face: -1, device: 0.4 } }],
    target: 0.3,
  },
];

/** Two inputs, each with a calibrator fitted on synthetic scores. */
async function addPolicy(server: Server): Promise<void> {
  const random = seeded('http');
  const rows = Array.from({ length: 2000 }, (_, i) => ({
    face: normal(random) + 2 * (i % 2),
    device: (random() + (i % 2) * random()) / 2,
    label: i % 2,
  }));
  await call(server, 'PUT', '/api/datasets/holdout', { rows });
  const methods = { face: 'platt', device: 'isotonic' };
  for (const [name, method] of Object.entries(methods)) {
    await call(server, 'POST', '/api/calibrators', {
      name,
      dataset: 'holdout',
      score: name,
      method,
    });
  }
  const inputs = Object.keys(methods).map((name) => ({ name, calibrator: name }));
  await call(server, 'PUT', '/api/policies/login', {
    inputs,
    bands: TEMPLATES.login_step_up?.bands,
  });
}

/** Every share is of the bare GET. The bare POST shows what Fastify pays to read a body. */
const [bare, service] = await Promise.all([startBare(), startService()]);
await addPolicy(service);
await requestRate({ url: bare.url }, SECONDS);

const targets = [
  { name: 'bare POST', load: { url: bare.url, bodies: [{ risk_score: 75 }] }, target: undefined },
  ...ROUTES.map(({ name, path, bodies, target }) => ({
    name: name ?? `${bodies ? 'POST' : 'GET'} ${path}`,
    load: { url: service.url + path, bodies },
    target,
  })),
];

const rows: string[][] = [];
for (const { name, load, target } of targets) {
  await requestRate(load, 1);
  const rounds: { bare: number; ours: number }[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    rounds.push({
      bare: await requestRate({ url: bare.url }, SECONDS),
      ours: await requestRate(load, SECONDS),
    });
  }
  const share = median(rounds.map((round) => round.ours / round.bare));
  rows.push([
    name,
    median(rounds.map((round) => round.ours)).toFixed(0),
    median(rounds.map((round) => round.bare)).toFixed(0),
    share.toFixed(2),
    target === undefined ? '' : against(share, 'at least', target),
  ]);
}

console.log(`${CONNECTIONS} connections; medians of ${ROUNDS} rounds of ${SECONDS} s\n`);
printTable(['Route', 'Requests/s', 'Bare GET', 'Share', 'Target'], rows);
const memory = peakMemory(service);
if (memory)
  console.log(`Peak memory: ${memory.toFixed(0)} MB (${against(memory, 'at most', 150)})`);
await Promise.all([bare.stop(), service.stop()]);
