/** Uploads of Parquet and xlsx beside CSV, and of files that must be refused, over HTTP. */

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { against, median, printTable, timed } from './support/report.ts';
import { call, memoryWithChildren, startService } from './support/servers.ts';

const ROUNDS = 3;
const REFUSED = ['bomb.xlsx', 'far-corner.xlsx', 'bomb.parquet', 'many-rows.parquet'];
const pathTo = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The median time of an upload, and the most memory, in a service of its own. */
async function measure(path: string): Promise<{ status: number; ms: number; memory: number }> {
  const body = readFileSync(path);
  const service = await startService();
  let [status, memory] = [0, 0];
  const sampler = setInterval(() => (memory = Math.max(memory, memoryWithChildren(service))), 10);
  const times: number[] = [];
  async function upload(): Promise<void> {
    ({ status } = await fetch(`${service.url}/api/datasets/d`, { method: 'PUT', body }));
  }
  for (let round = 0; round < ROUNDS; round++) {
    times.push(await timed(upload));
    if (status === 201) await call(service, 'DELETE', '/api/datasets/d');
  }
  clearInterval(sampler);
  await service.stop();
  return { status, ms: median(times), memory };
}

const folder = mkdtempSync(join(tmpdir(), 'calibration-bench-'));
process.once('exit', () => rmSync(folder, { recursive: true }));
// It needs pandas, pyarrow and openpyxl.
execFileSync(process.env.PYTHON ?? 'python3', [pathTo('support/write_tables.py'), folder]);

const times = new Map<string, number>();
const table: string[][] = [];
for (const name of [
  '1000000.csv',
  '100000.parquet',
  '1000000.parquet',
  '100000.xlsx',
  '280000.xlsx',
  ...REFUSED,
]) {
  const isBad = REFUSED.includes(name);
  const { status, ms, memory } = await measure(
    join(isBad ? pathTo('../test/fixtures/tables') : folder, name),
  );
  if (status === 201 ? isBad : !isBad) process.exitCode = 1;
  times.set(name, ms);
  table.push([
    name,
    `${status}`,
    (ms / 1000).toFixed(1),
    `${memory.toFixed(0)} (${against(memory, 'at most', 500)})`,
  ]);
}
printTable(['File', 'Status', 'Seconds', 'Peak MB, with the decoder'], table);
const growth = Number(times.get('1000000.parquet')) / Number(times.get('100000.parquet'));
console.log(
  `Cost of 10× the Parquet rows: ${growth.toFixed(1)} (${against(growth, 'at most', 13)})`,
);
