import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '../bench/support/programs.ts';
import { SETTING_NAMES } from '../src/config.ts';
import { falsePositive } from './support/client.ts';
import { tempFolder } from './support/folders.ts';
import { ROOT, runBin, startProcess } from './support/process.ts';

const readRoot = (path) => readFileSync(join(ROOT, path), 'utf8');
const manifest = JSON.parse(readRoot('package.json'));

test('--version prints the version', () => {
  expect(runBin(['--version']).stdout).toBe(`${manifest.version}\n`);
});

test('--help, .env.example and the docs name every setting', () => {
  for (const source of [
    runBin(['--help']).stdout,
    readRoot('.env.example'),
    readRoot('docs/operations.md'),
  ]) {
    expect(SETTING_NAMES.filter((name) => !source.includes(name))).toEqual([]);
  }
});

test.each([
  [['serve', '--port=1'], {}, '--port=1'],
  [['sevre'], {}, 'sevre'],
  [['copy', 'a.db'], {}, 'FROM TO'],
  [[], { PORT: 'eighty' }, 'PORT'],
  [[], { DATABASE_URL: '.' }, 'DATABASE_URL'],
])('%j with %j stops with one line that names %s', (args, env, name) => {
  const { status, stderr } = runBin(args, env);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(new RegExp(`^[^\n]*${name}[^\n]*\n$`)),
  ]);
});

test('a port in use stops with one line', async () => {
  const { status, stderr } = runBin([], { PORT: new URL((await startProcess()).url).port });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^.*PORT.*already in use.*\n$/)]);
});

test.each(['utf8', 'utf16le'])(
  '.env as Windows saves it (%s) is read, under the environment',
  async (encoding) => {
    const cwd = tempFolder();
    writeFileSync(
      join(cwd, '.env'),
      '\ufeffDATABASE_URL="my data/a.db"\r\n# A note\r\nPORT=bad\r\n',
      encoding,
    );
    await startProcess({}, { cwd });
    expect(existsSync(join(cwd, 'my data/a.db'))).toBe(true);
  },
);

test('a request that is not HTTP gets a problem', async () => {
  const { port } = new URL((await startProcess()).url);
  const answer = await text(connect(Number(port), '127.0.0.1').end('nonsense\r\n\r\n'));
  expect(JSON.parse(answer.split('\r\n\r\n')[1])).toMatchObject({ status: 400 });
});

test('an empty variable does not switch off the keys in .env', async () => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, '.env'), 'API_KEYS=ops:admin:secret');
  const api = await startProcess({ API_KEYS: '' }, { cwd });
  expect((await api.get('/api/calibration')).status).toBe(401);
});

test('a stop lets a large answer reach a slow reader', async () => {
  const api = await startProcess();
  const body = JSON.stringify({
    feedback: Array(10_000).fill(falsePositive(75, { notes: 'x'.repeat(999) })),
  });
  const response = await fetch(`${api.url}/api/feedback/batch`, { method: 'POST', body });
  api.child.kill('SIGTERM');
  await vi.waitFor(() => expect(api.output()).toContain('Stopping'), 5000);
  expect((await response.json()).results).toHaveLength(10_000);
  expect(await api.exited).toEqual([0, null]);
});

test.skipIf(!existsSync('/dev/full'))(
  'with its log on a full disk it serves, and stops when asked',
  async () => {
    const [PORT, full] = [`${await freePort()}`, openSync('/dev/full', 'w')];
    const child = spawn(process.execPath, [join(ROOT, 'dist/cli.js')], {
      cwd: tempFolder(),
      env: { PORT },
      stdio: ['ignore', full, 'ignore'],
    });
    closeSync(full);
    onTestFinished(() => void child.kill('SIGKILL'));
    const post = () =>
      fetch(`http://127.0.0.1:${PORT}/api/feedback`, {
        method: 'POST',
        body: JSON.stringify(falsePositive(99)),
      });
    await vi.waitFor(post, 20_000);
    for (let i = 0; i < 30; i++) expect((await post()).status).toBe(201);
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([0, null]);
  },
);
