import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { findProgram } from '../bench/support/programs.ts';
import { brokerTest, frigateMessage, startBroker, untilFrigateIs } from './support/broker.ts';
import { soon } from './support/changes.ts';
import { tempFolder } from './support/folders.ts';
import { blocksIn, readerOf, runStep, stepsIn } from './support/guides.ts';

test('a block is split into steps, each with the output that it shows', () => {
  expect(stepsIn('A=1\ncurl a \\\n  b\n# x … y\n# z\n\nsleep 1\ncurl c\ncurl d\n# w\n')).toEqual([
    { command: 'A=1', shown: [] },
    { command: 'curl a \\\n  b', shown: ['x', 'y', 'z'] },
    { command: 'sleep 1', shown: [] },
    { command: 'curl c', shown: [] },
    { command: 'curl d', shown: ['w'] },
  ]);
});

test.each([
  ['prints something else', 'echo a', ['b']],
  ['prints it in another order', 'echo a b', ['b', 'a']],
  ['fails in a pipe', 'false | cat', []],
])('a step is caught if it %s', async (_, command, shown) => {
  await expect(runStep({ command, shown }, 'http://127.0.0.1', tempFolder())).rejects.toThrow();
});

test('the guide to a pipeline ends with the line rolled back and held', async () => {
  const reader = await readerOf('docs/pipeline.md');
  await reader.follow();
  const { body } = await reader.api.post('/api/feedback', { event_id: 'e3', threat: false });
  expect(body.calibration.medium_threshold).toBe(60);
});

test.skipIf(!findProgram('jq'))('the guide to fraud ends with the tuned policy live', async () => {
  const reader = await readerOf('docs/fraud.md');
  await reader.follow();
  const { body } = await reader.api.get('/api/monitoring/rates?policy=login');
  expect(body.versions).toMatchObject([{ version: 2, count: 7003, outcomes: 7001 }]);
});

test('the guide to many customers ends with three sites, of which Acme sees one', async () => {
  const reader = await readerOf('docs/customers.md');
  await reader.follow();
  const command = `for key in $OPS $KIM $ACME; do
    echo "[$(curl localhost:8000/api/calibrations -H "X-API-Key: $key" | grep -o user_id | grep -c .)]"
  done`;
  await runStep({ command, shown: ['[3]\n[2]\n[1]'] }, reader.url, reader.cwd);
});

/** Stands in for ntfy, on loopback. `features/sources/loop.test.ts` goes through the real one. */
async function startPhone() {
  const messages = [];
  const server = createServer(async (request, response) => {
    messages.push(await json(request));
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { messages, url: `http://127.0.0.1:${server.address().port}` };
}

brokerTest('the guide to cameras rings the phone for its test, and for a person', async () => {
  const [broker, phone] = [await startBroker(), await startPhone()];
  const reader = await readerOf('docs/cameras.md');
  const settings = blocksIn('docs/cameras.md', 'ini')[0]
    .replace(/^FRIGATE_MQTT_URL=.*/m, `FRIGATE_MQTT_URL=${broker.url}`)
    .replace(/^(WEBHOOK_URLS=ntfy\+)https:\/\/[^/]+/m, `$1${phone.url}`);
  expect(settings).toContain(phone.url);
  writeFileSync(join(reader.cwd, '.env'), settings);

  await reader.follow({ until: ':8000/health' });
  await soon(() => expect(phone.messages).toHaveLength(1));
  await untilFrigateIs('up', reader.api);

  await reader.follow({ until: '/segments' });
  await broker.publish(frigateMessage('new', '1.0-a', 0.72));
  await soon(() => expect(phone.messages).toHaveLength(2));
  const { message, actions } = phone.messages[1];
  expect(message).toBe('Alert: person at porch (score 72, high)');
  const { url, method, body } = actions.find(({ label }) => label === 'False alarm');
  expect((await fetch(reader.url + new URL(url).pathname, { method, body })).status).toBe(200);

  await reader.follow();
});
