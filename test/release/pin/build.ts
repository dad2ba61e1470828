import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import pino from 'pino';
import { clientOf, decode, encode } from '../../support/client.ts';
import { ROOT } from '../../support/process.ts';

/** Builds a commit in an empty folder. */
export async function build(commit, folder) {
  const run = (command, ...args) => execFileSync(command, args, { cwd: folder, encoding: 'utf8' });
  run('git', '-C', ROOT, 'archive', '--output', join(folder, 'source.tar'), commit);
  run('tar', '-xf', 'source.tar');

  // An install may have to compile SQLite, which the same lockfile makes needless.
  const lockIn = (root) => readFileSync(join(root, 'package-lock.json'), 'utf8');
  if (lockIn(folder) !== lockIn(ROOT)) run('npm', 'ci');
  else symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  run('npm', 'run', 'build');

  const load = (name) => import(pathToFileURL(join(folder, 'dist', name)).href);
  const [{ buildApp }, { parseConfig }] = [await load('app.js'), await load('config.js')];

  /** Lends `use` a client of the build. A refusal throws, unless its status is the one expected. */
  async function serve(database, parts, use, { env, headers: key } = {}) {
    const config = parseConfig({ ...env, DATABASE_URL: database });
    const app = await buildApp(config, { ...parts, log: pino({ level: 'error' }, process.stderr) });
    async function send(method, url, given, expected) {
      const { body: payload, headers } = encode(given, key);
      const { statusCode: status, ...answer } = await app.inject({ method, url, payload, headers });
      assert(expected ? status === expected : status < 300, `${url}: ${status} ${answer.body}`);
      return { status, body: decode(answer.body, answer.headers['content-type']) };
    }
    return use(clientOf(send)).finally(() => app.close());
  }

  return { help: run(process.execPath, 'dist/cli.js', '--help'), serve };
}
