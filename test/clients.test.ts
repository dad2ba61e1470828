import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { SECRET, secretOf, soon, startReceiver } from './support/changes.ts';
import { tempFolder } from './support/folders.ts';
import { ROOT, startProcess } from './support/process.ts';

const PAGE = readFileSync(join(ROOT, 'docs/clients.md'), 'utf8');

/** Loses the first answer to each route after the service has acted, and turns the second try away. */
async function startFlakyProxy(api) {
  const tries = {};
  const proxy = createServer(async (request, response) => {
    const { url, headers } = request;
    tries[url] = (tries[url] ?? 0) + 1;
    const sent = Buffer.concat(await request.toArray());
    if (tries[url] === 2) return response.writeHead(503, { 'retry-after': 0 }).end('Busy');
    const { status, body } = await api.post(url, sent, { 'x-api-key': headers['x-api-key'] });
    if (tries[url] === 1) response.destroy();
    else response.writeHead(status).end(JSON.stringify(body));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close().closeAllConnections());
  return `http://127.0.0.1:${proxy.address().port}`;
}

test.each([
  [
    'python',
    'client.py',
    ['python3'],
    's, h, b = json.loads(os.environ["HOOK"])\nprint(verify(s, h, b.encode())["type"])',
  ],
  [
    'ts',
    'client.mts',
    [process.execPath, join(ROOT, 'node_modules/tsx/dist/cli.mjs')],
    'console.log(verify(...JSON.parse(process.env.HOOK)).type);',
  ],
])(
  'the %s client counts once however it retries, and knows a real webhook',
  async (language, name, [program, ...args], verifies) => {
    const receiver = await startReceiver();
    const env = {
      ...receiver.env,
      WEBHOOK_SECRET: `${secretOf('b')},${SECRET}`,
      API_KEYS: 'pipe:write:key',
    };
    const api = await startProcess(env);
    await api.get('/api/calibration', { 'x-api-key': 'key' });
    await soon(() => expect(receiver.tries).toHaveLength(1));
    const [{ headers, body }] = receiver.tries;

    const file = join(tempFolder(), name);
    writeFileSync(file, new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(PAGE)[1] + verifies);
    const run = (CALIBRATION_URL, text, CALIBRATION_KEY = 'key') =>
      promisify(execFile)(program, [...args, file], {
        env: {
          PATH: process.env.PATH,
          CALIBRATION_URL,
          CALIBRATION_KEY,
          HOOK: JSON.stringify([SECRET, headers, text]),
        },
      });
    expect((await run(await startFlakyProxy(api), body)).stdout).toBe(
      'high\ncalibration.changed\n',
    );
    const { items } = (await api.get('/api/events', { 'x-api-key': 'key' })).body;
    expect(items).toMatchObject([{ feedback: { feedback_type: 'false_positive' } }]);

    await expect(run(api.url, body.replace('30', '31'))).rejects.toThrow(
      /Error: Not from the service/,
    );
    await expect(run(api.url, body, 'wrong')).rejects.toThrow(/Error: .*"status":401/);
  },
);
