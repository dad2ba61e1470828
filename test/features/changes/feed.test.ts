import { expect, test } from 'vitest';
import { DAY_MS } from '../../../src/domain/shared/time.ts';
import { startApp } from '../../support/app.ts';
import { at, observe, seen, setThresholds } from '../../support/attacks.ts';
import { changesOf, idsOf, soon, upTo } from '../../support/changes.ts';
import { falsePositive, thresholds } from '../../support/client.ts';
import { ask, fit, forecasts, upload } from '../../support/datasets.ts';
import { onPolicy, putPolicy, SIMPLE } from '../../support/policies.ts';

const dataOf = async (api, type) => (await changesOf(api, `&type=${type}`)).map(({ data }) => data);

test('a change of thresholds tells whose, why, by whom, and from what to what', async () => {
  const api = await startApp({ API_KEYS: 'ann:admin:secret' }, { now: () => Date.parse(at(0)) });
  const key = { 'x-api-key': 'secret' };
  await api.post('/api/feedback?user_id=u', falsePositive(62, { event_id: 7 }), key);
  await api.put('/api/calibration/segments/porch?user_id=u', { medium_threshold: 80 }, key);
  const { items } = (await api.get('/api/changes', key)).body;
  const shared = (...cuts) => ({ ...thresholds(...cuts), decay_factor: 0.1 });
  expect(items.map(({ data }) => data.cause)).toEqual(['created', 'feedback', 'manual']);
  expect(items[1]).toEqual({
    id: '2',
    type: 'calibration.changed',
    timestamp: at(0),
    data: {
      user_id: 'u',
      version: 2,
      cause: 'feedback',
      actor: 'ann',
      before: shared(30, 60, 85),
      after: shared(34, 64, 89),
      event_id: 7,
    },
  });
  expect(items[2].data).toMatchObject({
    segment: { camera_id: 'porch' },
    before: { medium_threshold: 64, source: 'inherited' },
    after: { medium_threshold: 80, source: 'manual' },
  });
});

test('what was refused, or changed nothing, is not announced and leaves no hole', async () => {
  const api = await startApp();
  await Promise.all([
    api.post('/api/feedback/batch', {
      feedback: [falsePositive(62), { feedback_type: 'correct', event_id: 'none' }],
    }),
    api.patch('/api/calibration', { low_threshold: 99 }),
    api.patch('/api/calibration', { low_threshold: 20 }),
    api.patch('/api/calibration', { low_threshold: 20 }),
  ]);
  expect(await changesOf(api)).toMatchObject([
    { id: '1', data: { cause: 'created' } },
    { id: '2', data: { after: thresholds(20, 60, 85) } },
  ]);
});

test('activations are announced, and drafts are not', async () => {
  const api = await startApp();
  await putPolicy(api, SIMPLE);
  await putPolicy(api, SIMPLE, 'p?activate=false');
  await onPolicy(api, 'activate', { version: 2 });
  await onPolicy(api, 'activate', { version: 1 });
  await upload(api, 'd', forecasts('feed', 500));
  await fit(api, { name: 'c', dataset: 'd', score: 'score', method: 'platt' });
  expect(await dataOf(api, 'policy.activated')).toMatchObject([
    { name: 'p', version: 1, before: null },
    { version: 2, cause: 'activation' },
    { cause: 'rollback', before: { version: 2 }, after: { version: 1 } },
  ]);
  expect(await dataOf(api, 'calibrator.activated')).toMatchObject([{ name: 'c', version: 1 }]);
  expect(idsOf(await changesOf(api, '&type=calibrator.activated,attack.detected'))).toEqual([4]);
});

test("a request's attacks are one change, with the worst clients first", async () => {
  const api = await startApp();
  await setThresholds(api, { type: 'login_attack', tn: 5 });
  const clients = [...upTo(12).map(String), 'bot', 'bot', 'bot', '12'];
  const batch = clients.map((client, i) => seen(i, { A: 9 }, client, 'login_attack'));
  for (const sent of [batch, batch, [seen(20, { A: 1 }, 'calm', 'login_attack')]])
    await observe(api, sent);
  const [data, ...others] = await dataOf(api, 'attack.detected');
  expect(others).toEqual([]);
  expect(data).toMatchObject({
    api_name: 'shop',
    attacks: 16,
    clients: 13,
    by_type: { login_attack: 16 },
    first_observed_at: at(0),
    last_observed_at: at(15),
  });
  expect(data.worst_clients).toHaveLength(10);
  expect(data.worst_clients.slice(0, 2)).toEqual([
    { client_id: 'bot', attacks: 3 },
    { client_id: '12', attacks: 2 },
  ]);
});

test('drift is announced once by two replicas, with its segment, and so is its end', async () => {
  const now = Date.parse(at(12));
  let api = await startApp({}, { now: () => now });
  const events = upTo(34, 0).flatMap((day) =>
    upTo(200).map((i) => ({
      // The two cameras change places, so the whole looks the same.
      camera_id: i % 2 ? 'porch' : 'gate',
      risk_score: (i % 2 === Number(day < 7) ? 20 : 70) + (Math.floor(i / 2) % 10),
      occurred_at: now - day * DAY_MS,
    })),
  );
  await ask(api, '/api/events/batch', { events });
  const replicas = await Promise.all(
    [1, 2].map(() => startApp({ DATABASE_URL: api.database }, { now: () => now })),
  );
  await soon(async () => expect(await dataOf(api, 'drift.changed')).not.toEqual([]));
  for (const replica of replicas) await replica.app.close();
  expect(await dataOf(api, 'drift.changed')).toMatchObject([
    { user_id: 'default', before: 'ok', after: 'drift', segment: { camera_id: 'gate' } },
  ]);

  api = await api.restart({}, { now: () => now + 6.9 * DAY_MS });
  await soon(async () =>
    expect((await dataOf(api, 'drift.changed')).at(-1)).toMatchObject({
      before: 'drift',
      after: 'insufficient_data',
    }),
  );
  expect(await dataOf(api, 'drift.changed')).toHaveLength(2);
});

test('a place whose successors are gone, or never were, is refused; last_id keeps a quiet reader current', async () => {
  let time = Date.parse(at(0));
  let api = await startApp({}, { now: () => time });
  const change = (low_threshold) => api.patch('/api/calibration', { low_threshold });
  for (const low of [1, 2]) await change(low);
  expect((await api.get('/api/changes?type=drift.changed')).body).toEqual({
    items: [],
    next_cursor: null,
    last_id: '3',
  });
  expect((await api.get('/api/changes?limit=2')).body).toMatchObject({
    next_cursor: '2',
    last_id: '2',
  });
  time += 1;
  await change(3);

  time += 7 * DAY_MS;
  api = await api.restart();
  await soon(async () => expect(idsOf(await changesOf(api))).toEqual([4]));
  for (const path of ['/api/changes?after=2', '/api/changes/stream?after=0']) {
    expect(await api.get(path)).toMatchObject({
      status: 410,
      body: { detail: expect.stringContaining('after=3') },
    });
  }
  expect(idsOf((await api.get('/api/changes?after=3')).body.items)).toEqual([4]);
  for (const after of ['5', '-1', 'x'])
    expect((await api.get(`/api/changes?after=${after}`)).status).toBe(422);

  time += 1;
  api = await api.restart();
  await soon(async () => expect((await api.get('/api/changes?after=3')).status).toBe(410));
  await change(4);
  expect(idsOf((await api.get('/api/changes?after=4')).body.items)).toEqual([5]);
});
