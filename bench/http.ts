/**
 * Requests a second on the hot routes, as a share of a bare Fastify route's in the same run.
 * Arguments pick the set-ups: `sqlite` (the default), `million`, `postgres` and `replicas`.
 */

import { sum } from '../src/domain/stats/sum.ts';
import { startCluster } from './support/cluster.ts';
import { addEvents, addPolicy, nameOf, ROUTES, type Route } from './support/hot-routes.ts';
import { against, median, printTable } from './support/report.ts';
import { peakMemory, type Server, startBare, startService } from './support/servers.ts';
import { CONNECTIONS, requestRate } from './support/wrk.ts';

const ROUNDS = 11;
const SECONDS = 1;

const wanted = new Set(['sqlite', ...process.argv.slice(2)]);
const bare = await startBare();
const clusters: Awaited<ReturnType<typeof startCluster>>[] = [];
const setUps = new Map<string, Server[]>();

async function onPostgres(replicas: number): Promise<Server[]> {
  const cluster = await startCluster();
  clusters.push(cluster);
  const start = () => startService({ DATABASE_URL: cluster.url });
  return Promise.all(Array.from({ length: replicas }, start));
}

async function withMillion(): Promise<Server[]> {
  const server = await startService();
  await addEvents(server, 1_000_000);
  return [server];
}

const STARTS: Readonly<Record<string, () => Promise<Server[]>>> = {
  sqlite: async () => [await startService()],
  million: withMillion,
  postgres: () => onPostgres(1),
  replicas: () => onPostgres(2),
};

/** Replicas share the connections, as they would behind a balancer. */
async function rateOf(servers: Server[], { path, bodies }: Omit<Route, 'target'>): Promise<number> {
  const connections = CONNECTIONS / servers.length;
  const loads = servers.map(({ url }) =>
    requestRate({ url: url + path, bodies, connections }, SECONDS),
  );
  return sum(await Promise.all(loads));
}

/** Each round measures the bare GET, then every set-up, so that a slow spell hits them alike. */
async function rowOf(route: Route): Promise<string[]> {
  for (const servers of setUps.values()) await rateOf(servers, route);
  const rounds: Record<string, number>[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const rates: Record<string, number> = { bare: await rateOf([bare], { path: '' }) };
    if (route.bodies) rates.post = await rateOf([bare], { ...route, path: '' });
    for (const [name, servers] of setUps) rates[name] = await rateOf(servers, route);
    rounds.push(rates);
  }
  const ratio = (of: string, to: string): number =>
    median(rounds.map((rates) => (rates[of] as number) / (rates[to] as number)));
  const cell = (name: string): string => {
    const share = ratio(name, name === 'million' ? 'sqlite' : 'bare');
    const target = { sqlite: route.target, million: 0.8 }[name];
    return share.toFixed(2) + (target ? ` (${against(share, 'at least', target)})` : '');
  };
  return [
    nameOf(route),
    median(rounds.map((rates) => rates.sqlite as number)).toFixed(0),
    ...[...setUps.keys()].map(cell),
    route.bodies ? ratio('sqlite', 'post').toFixed(2) : '',
  ];
}

try {
  for (const name of wanted) {
    const servers = await STARTS[name]?.();
    if (servers === undefined) throw new Error(`The set-ups are ${Object.keys(STARTS).join(', ')}`);
    setUps.set(name, servers);
    await addPolicy(servers[0] as Server);
  }
  await rateOf([bare], { path: '' });
  const rows: string[][] = [];
  for (const route of ROUTES) rows.push(await rowOf(route));

  console.log(`${CONNECTIONS} connections; medians of ${ROUNDS} rounds of ${SECONDS} s.`);
  console.log('Shares are of a bare GET; that of "million" is of "sqlite".\n');
  printTable(['Route', 'Requests/s', ...setUps.keys(), 'sqlite, of a bare POST'], rows);
  const memory = peakMemory(setUps.get('sqlite')?.[0] as Server);
  if (memory)
    console.log(`Peak memory: ${memory.toFixed(0)} MB (${against(memory, 'at most', 150)})`);
} finally {
  await Promise.all([bare, ...[...setUps.values()].flat()].map((server) => server.stop()));
  await Promise.all(clusters.map((cluster) => cluster.remove()));
}
