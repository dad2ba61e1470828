import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const DEBIAN = '/usr/lib/postgresql';
const folders = [
  ...(process.env.PATH ?? '').split(':'),
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin')) : []),
];
const PROGRAMS = folders.find((folder) => existsSync(join(folder, 'initdb')));

export const canStartCluster = PROGRAMS !== undefined;

/** A PostgreSQL server of our own on the loopback address, with its default, durable settings. */
export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), 'calibration-postgres-'));
  const data = join(folder, 'data');
  // PostgreSQL refuses to run as root.
  const prefix = process.getuid?.() === 0 ? ['runuser', '-u', 'postgres', '--'] : [];
  if (prefix.length > 0) chmodSync(folder, 0o777);

  async function run(program: string, ...args: string[]): Promise<void> {
    const [command = '', ...rest] = [...prefix, join(PROGRAMS ?? '', program), '-D', data, ...args];
    await promisify(execFile)(command, rest, { cwd: folder });
  }

  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');

  const options = `-p ${port} -h 127.0.0.1 -k ${folder}`;
  const start = () => run('pg_ctl', 'start', '-w', '-l', join(folder, 'log'), '-o', options);
  /** `immediate` is a crash: the next start has to replay the log. */
  const stop = (mode: 'fast' | 'immediate') => run('pg_ctl', 'stop', '-w', '-m', mode);
  await run('initdb', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync');
  await start();
  return {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    start,
    stop,
    async remove(): Promise<void> {
      await stop('immediate').catch(() => {});
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
