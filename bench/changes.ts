/** What listeners cost the service, and how an export and a deletion of 1,000,000 events go. */

import { execFile, fork } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { devNull } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { addEvents, ROUTES, type Route, rateOn } from './support/hot-routes.ts';
import { against, median, printTable, quantile, timed } from './support/report.ts';
import { call, latenciesDuring, memoryNow, type Server, startService } from './support/servers.ts';
import { CONNECTIONS } from './support/wrk.ts';

const ROUNDS = 15;
const EVENTS = ROUTES.find(({ path }) => path === '/api/events') as Route;

/** The events' rate while thresholds change twenty times a second, which is what listeners hear. */
async function rateOf(server: Server): Promise<number> {
  let rate: number | undefined;
  rateOn(server, EVENTS, CONNECTIONS).then((measured) => (rate = measured));
  for (let i = 0; rate === undefined; i++) {
    await Promise.all([
      call(server, 'PATCH', '/api/calibration', { low_threshold: i % 30 }),
      sleep(50),
    ]);
  }
  return rate;
}

async function listeners(): Promise<void> {
  const dead = createServer((socket) => socket.on('error', () => {})).unref();
  await once(dead.listen(0, '127.0.0.1'), 'listening');
  const webhook = {
    WEBHOOK_URLS: `http://127.0.0.1:${(dead.address() as AddressInfo).port}`,
    WEBHOOK_SECRET: `whsec_${'A'.repeat(32)}`,
  };
  const servers = await Promise.all([startService(), startService(), startService(webhook)]);
  const readers = fork(new URL('support/readers.ts', import.meta.url), [servers[1].url, '200']);
  await once(readers, 'message');
  const rounds: number[][] = [];
  for (let round = 0; round <= ROUNDS; round++) {
    const rates: number[] = [];
    for (const server of servers) rates.push(await rateOf(server));
    if (round > 0) rounds.push(rates);
  }
  const rows = ['200 open streams', 'A receiver that never answers'].map((name, i) => {
    const share = median(rounds.map(([alone = 0, ...others]) => (others[i] as number) / alone));
    return [name, `${share.toFixed(2)} ${against(share, 'at least', 0.9)}`];
  });
  printTable(['With', "Share of the events' rate"], rows);
  await Promise.all(servers.map((server) => server.stop()));
  readers.kill();
}

async function rowOf(
  server: Server,
  name: string,
  path: string,
  args: string[],
): Promise<string[]> {
  const before = memoryNow(server) ?? 0;
  let peak = before;
  const sampler = setInterval(() => (peak = Math.max(peak, memoryNow(server) ?? 0)), 50);
  const work = timed(() => promisify(execFile)('curl', ['-sSf', '-o', devNull, ...args]));
  const waits = await latenciesDuring(server, work, path).finally(() => clearInterval(sampler));
  const judged = (value: number, most: number): string =>
    `${value.toFixed(0)} ${against(value, 'at most', most)}`;
  const seconds = ((await work) / 1000).toFixed(0);
  return [
    name,
    seconds,
    judged(peak - before, 50),
    judged(Math.max(...waits), 300),
    judged(quantile(waits, 0.99), 50),
  ];
}

async function bulk(): Promise<void> {
  const filler = await startService();
  await addEvents(filler, 1_000_000);
  // A process that has not grown by taking the events.
  const server = await startService({ DATABASE_URL: `${filler.cwd}/data/calibration.db` });
  await sleep(5000);
  for (let i = 0; i < 300; i++) await call(server, 'POST', '/api/classify', { risk_score: 50 });
  printTable(
    ['1,000,000 events', 'Takes, s', 'Adds, MB', 'Longest wait, ms', '99th percentile'],
    [
      await rowOf(server, 'Export, beside classify', '/api/classify', [
        `${server.url}/api/events?format=csv`,
      ]),
      await rowOf(server, 'Deletion, beside events', '/api/events?user_id=other', [
        '-X',
        'DELETE',
        `${server.url}/api/calibrations/default`,
      ]),
    ],
  );
  await server.stop();
  await filler.stop();
}

const parts = process.argv.slice(2);
for (const part of [listeners, bulk])
  if (parts.length === 0 || parts.includes(part.name)) await part();
