/** Memory over five minutes of load on every hot route at once. */

import { sum } from '../src/domain/stats/sum.ts';
import { addPolicy, prepareFor, ROUTES, rateOn } from './support/hot-routes.ts';
import { against, median, printTable } from './support/report.ts';
import { memoryNow, startService } from './support/servers.ts';

const MINUTES = 5;

const service = await startService();
await addPolicy(service);

const minutes: { memory: number; requests: number }[] = [];
for (let minute = 0; minute < MINUTES; minute++) {
  const samples: number[] = [];
  let requests = 0;
  for (let second = 0; second < 60; second++) {
    for (const route of ROUTES) await prepareFor(service, route);
    requests += sum(await Promise.all(ROUTES.map((route) => rateOn(service, route, 13))));
    samples.push(memoryNow(service) ?? Number.NaN);
  }
  minutes.push({ memory: median(samples), requests });
}
await service.stop();

printTable(
  ['Minute', 'Requests', 'Memory, MB'],
  minutes.map(({ memory, requests }, i) => [String(i + 1), requests.toFixed(0), memory.toFixed(0)]),
);
// The first minute fills the caches.
const growth = (minutes.at(-1)?.memory as number) / (minutes[1]?.memory as number);
console.log(
  `Last minute against the second: ${growth.toFixed(2)} (${against(growth, 'at most', 1.05)})`,
);
