import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import pino from 'pino';
import { buildCommit } from '../../../bench/support/build.ts';
import { clientOf, decode, encode } from '../../support/client.ts';

/** Builds a commit in an empty folder, and gives the means to run it. */
export async function build(commit, folder) {
  const bin = buildCommit(commit, folder);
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

  return { help: execFileSync(process.execPath, [bin, '--help'], { encoding: 'utf8' }), serve };
}
