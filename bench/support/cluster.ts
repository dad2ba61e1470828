import { execFile } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { findProgram, freePort } from './programs.ts';

const DEBIAN = '/usr/lib/postgresql';
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN) : [];
const INITDB = findProgram('initdb', ...versions.map((version) => join(DEBIAN, version, 'bin')));

export const canStartCluster = INITDB !== undefined;

/** A PostgreSQL server of our own on the loopback address, with its default, durable settings. */
export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), 'calibration-postgres-'));
  const data = join(folder, 'data');
  // PostgreSQL refuses to run as root.
  const prefix = process.getuid?.() === 0 ? ['runuser', '-u', 'postgres', '--'] : [];
  if (prefix.length > 0) chmodSync(folder, 0o777);

  async function run(program: string, ...args: string[]): Promise<void> {
    const [command = '', ...rest] = [
      ...prefix,
      join(dirname(INITDB ?? ''), program),
      '-D',
      data,
      ...args,
    ];
    await promisify(execFile)(command, rest, { cwd: folder });
  }

  const port = await freePort();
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
