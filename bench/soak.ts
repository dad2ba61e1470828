/** Memory over five minutes of load on every hot route at once. */

import { addPolicy, ROUTES } from './support/hot-routes.ts';
import { against, median, printTable } from './support/report.ts';
import { memoryNow, startService } from './support/servers.ts';
import { requestRate } from './support/wrk.ts';

const MINUTES = 5;
const SECONDS = 10;

const service = await startService();
await addPolicy(service);

const minutes: { memory: number; requests: number }[] = [];
for (let minute = 0; minute < MINUTES; minute++) {
  const samples: number[] = [];
  let requests = 0;
  for (let elapsed = 0; elapsed < 60; elapsed += SECONDS) {
    const loads = ROUTES.map(({ path, bodies }) =>
      requestRate({ url: service.url + path, bodies, connections: 11 }, SECONDS),
    );
    for (const rate of await Promise.all(loads)) requests += rate * SECONDS;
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
