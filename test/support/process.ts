import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { clientOf, decode, encode } from './client.ts';
import { tempFolder } from './folders.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const BIN = `${ROOT}dist/cli.js`;

/** Runs the built bin to its end. */
export function runBin(args, env = {}, cwd = tempFolder()) {
  const options = { cwd, env: { PORT: '0', ...env }, encoding: 'utf8', timeout: 30_000 };
  return spawnSync(process.execPath, [BIN, ...args], options);
}

/** The same while the test goes on. It rejects if the bin fails. */
export function runBinMeanwhile(args, env = {}) {
  return promisify(execFile)(process.execPath, [BIN, ...args], { cwd: tempFolder(), env });
}

/** The built bin as a process of its own, on a free port of the loopback address. */
export async function startProcess(env = {}, { cwd = tempFolder(), bin = BIN, args = [] } = {}) {
  const child = spawn(process.execPath, [bin, ...args], { cwd, env: { PORT: '0', ...env } });
  const exited = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });

  let output = '';
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        const address = /listening at (http:[\d/.:]+)"/.exec(output.slice(0, 4096));
        if (address) resolve(address[1]);
      });
    }
    exited.then(() => reject(new Error(`The service ended: ${output}`)));
  });

  async function send(method, path, body, headers) {
    const response = await fetch(url + path, { method, ...encode(body, headers) });
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      body: decode(await response.text(), response.headers.get('content-type')),
    };
  }

  return { ...clientOf(send), url, child, exited, output: () => output };
}
