import { once } from 'node:events';
import { get } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { changesOf, idsOf, openStream, soon, upTo } from '../../support/changes.ts';
import { falsePositive, miss } from '../../support/client.ts';
import { tempDatabase } from '../../support/databases.ts';
import { ask } from '../../support/datasets.ts';
import { putPolicy, SIMPLE } from '../../support/policies.ts';
import { startProcess } from '../../support/process.ts';

const openStreams = async (api) =>
  Number(/^calibration_change_streams (\d+)/m.exec((await api.get('/metrics')).body)[1]);

/** Never reads past its headers. */
async function openDeaf(api, query = '') {
  const request = get(`${api.url}/api/changes/stream${query}`, { agent: false }).on(
    'error',
    () => {},
  );
  onTestFinished(() => void request.destroy());
  const [response] = await once(request, 'response');
  return response.on('error', () => {});
}

/** More than the system's buffers hold. */
async function addManyChanges(api) {
  const user = encodeURIComponent('\u0001'.repeat(256));
  const feedback = upTo(6000).map((i) => (i % 2 ? falsePositive(80) : miss(20)));
  await ask(api, `/api/feedback/batch?user_id=${user}`, { feedback });
}

test("a stream starts now, shows another replica's changes, and resumes where it was", async () => {
  const env = { DATABASE_URL: await tempDatabase(), CORS_ORIGINS: 'https://dash.example' };
  const [one, other] = await Promise.all([startProcess(env), startProcess(env)]);
  await other.get('/api/calibration');
  const quiet = await openStream(one.url, { headers: { origin: env.CORS_ORIGINS } });
  expect(Object.fromEntries(quiet.response.headers)).toMatchObject({
    'content-type': 'text/event-stream; charset=utf-8',
    'access-control-allow-origin': env.CORS_ORIGINS,
  });
  await soon(() => expect(quiet.lastId).toBe('1'));
  quiet.close();

  await other.patch('/api/calibration', { low_threshold: 1 });
  const all = await openStream(one.url, { query: '?after=0', lastId: quiet.lastId });
  const policies = await openStream(one.url, { query: '?type=policy.activated&after=0' });
  await putPolicy(other, SIMPLE);
  await soon(() =>
    expect([all, policies].map(({ changes }) => idsOf(changes))).toEqual([[2, 3], [3]]),
  );
  expect(all.changes).toEqual((await changesOf(one)).slice(1));
  expect(await one.send('HEAD', '/api/changes/stream')).toMatchObject({ status: 200 });
});

test('a reader that stalls is dropped, and one that only has nothing to read gets comments', async () => {
  const api = await startProcess({ DATABASE_URL: await tempDatabase(), CLIENT_TIMEOUT: '2' });
  const idle = await openStream(api.url, { query: '?type=drift.changed' });
  await openDeaf(api);
  expect(await openStreams(api)).toBe(2);
  await addManyChanges(api);
  await soon(async () => expect(await openStreams(api)).toBe(1));
  const last = (await changesOf(api)).at(-1).id;
  await soon(() => expect(idle).toMatchObject({ comments: 1, lastId: last, changes: [] }));
});

test('the stream after the thousandth is refused, and none of them holds up a stop', async () => {
  const api = await startProcess({ DATABASE_URL: await tempDatabase(), CLIENT_TIMEOUT: '300' });
  await addManyChanges(api);
  await openDeaf(api, '?after=0');
  for (let i = 1; i < 1000; i++) expect((await openDeaf(api)).statusCode).toBe(200);
  expect(await api.get('/api/changes/stream')).toMatchObject({
    status: 503,
    body: { detail: expect.stringContaining('1,000 streams') },
  });
  api.child.kill('SIGTERM');
  // After waiting in vain it would exit with 1.
  expect(await api.exited).toEqual([0, null]);
});
