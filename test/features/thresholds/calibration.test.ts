import { describe, expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import { cuts, falsePositive, thresholds } from '../../support/client.ts';

const URL = '/api/calibration';
const DEFAULTS = { ...thresholds(30, 60, 85), decay_factor: 0.1 };

test('the first read creates the calibration, with exactly the documented fields', async () => {
  const api = await startApp({}, { now: () => Date.UTC(2026, 0, 31, 9, 30) });
  expect((await api.get(URL)).body).toEqual({
    id: 1,
    user_id: 'default',
    ...DEFAULTS,
    false_positive_count: 0,
    missed_threat_count: 0,
    created_at: '2026-01-31T09:30:00.000Z',
    updated_at: '2026-01-31T09:30:00.000Z',
  });
  expect((await api.get(`${URL}/defaults`)).body).toEqual(DEFAULTS);
});

test('first reads at the same moment make one calibration', async () => {
  const api = await startApp();
  const answers = await Promise.all(Array.from({ length: 20 }, () => api.get(URL)));
  expect(new Set(answers.map(({ body }) => body.id)).size).toBe(1);
  expect(await api.list(`${URL}/history`)).toHaveLength(1);
});

test('each user_id has a calibration of its own', async () => {
  const api = await startApp();
  const other = `${URL}?user_id=${encodeURIComponent("o'brien; drop table --")}`;
  await api.patch(other, { low_threshold: 5 });
  expect((await api.get(other)).body).toMatchObject({
    user_id: "o'brien; drop table --",
    low_threshold: 5,
  });
  expect(cuts((await api.get(URL)).body)).toEqual([30, 60, 85]);
});

describe.each(['PUT', 'PATCH'])('%s', (method) => {
  test.each([
    [{ low_threshold: 70 }, 'low_threshold must be less than medium_threshold'],
    [{ low_threshold: 60 }, 'low_threshold must be less than medium_threshold'],
    [{ high_threshold: 60 }, 'medium_threshold must be less than high_threshold'],
    [{ low_threshold: 101 }, 'low_threshold must be between 0 and 100'],
    [{ high_threshold: -1 }, 'high_threshold must be between 0 and 100'],
    [{ decay_factor: 1.5 }, 'decay_factor must be between 0 and 1'],
    ...[25.5, true, [], '', '0x10'].map((value) => [
      { low_threshold: value },
      'low_threshold must be a whole number between 0 and 100',
    ]),
    [{ low_treshold: 25 }, expect.stringMatching(/^low_treshold is not a known field/)],
    [{ low_treshold: null }, expect.stringMatching(/^low_treshold is not a known field/)],
  ])('%j is refused, and changes nothing', async (update, detail) => {
    const api = await startApp();
    const before = await api.get(URL);
    const { status, body } = await api.send(method, URL, { decay_factor: 0.5, ...update });
    expect(status).toBe(422);
    expect(body.detail).toEqual(detail);
    expect(body.errors).toEqual([{ field: body.detail.split(' ')[0], message: detail }]);
    expect((await api.get(URL)).body).toEqual(before.body);
  });

  test('changes only the fields given, and judges order after the merge', async () => {
    const api = await startApp();
    expect(cuts((await api.send(method, URL, thresholds(70, 80, 90))).body)).toEqual([70, 80, 90]);
    expect(cuts((await api.send(method, URL, { low_threshold: '25' })).body)).toEqual([25, 80, 90]);
  });

  test('null, {} and what GET returned all change nothing', async () => {
    let time = 0;
    const api = await startApp({}, { now: () => time++ });
    const before = await api.get(URL);
    for (const update of [{ low_threshold: null }, {}, before.body, { false_positive_count: 9 }]) {
      const { status, body, headers } = await api.send(method, URL, update);
      expect([status, body, headers.etag]).toEqual([200, before.body, before.headers.etag]);
    }
    expect(await api.list(`${URL}/history`)).toHaveLength(1);
  });
});

test.each(['application/json', 'application/x-www-form-urlencoded', 'image/png'])(
  'a reset with no body, labelled %s, restores the defaults and keeps the counts',
  async (type) => {
    const api = await startApp();
    await api.patch(URL, { decay_factor: 0.5 });
    await api.post('/api/feedback', falsePositive(75));
    const { status, body } = await api.post(`${URL}/reset`, '', { 'content-type': type });
    expect(status).toBe(200);
    expect(body).toEqual({
      message: 'Calibration reset to default values',
      calibration: expect.objectContaining({ ...DEFAULTS, false_positive_count: 1 }),
    });
  },
);

test('the history holds every change, and a rollback is a new version', async () => {
  const api = await startApp();
  await api.patch(URL, { low_threshold: 20, decay_factor: 0.2 });
  await api.post('/api/feedback', falsePositive(75, { event_id: 9 }));
  await api.post(`${URL}/reset`);
  expect(cuts((await api.post(`${URL}/rollback`, { version: 3 })).body)).toEqual([25, 65, 90]);

  const set = { ...thresholds(20, 60, 85), decay_factor: 0.2 };
  const moved = { ...thresholds(25, 65, 90), decay_factor: 0.2 };
  expect(await api.list(`${URL}/history?limit=2`)).toMatchObject([
    { version: 5, cause: 'rollback', before: DEFAULTS, after: moved },
    { version: 4, cause: 'reset', before: moved, after: DEFAULTS },
    { version: 3, cause: 'feedback', before: set, after: moved, event_id: 9 },
    { version: 2, cause: 'manual', before: DEFAULTS, after: set, actor: 'anonymous' },
    { version: 1, cause: 'created', before: null, after: DEFAULTS },
  ]);
  expect((await api.post(`${URL}/rollback`, { version: 6 })).status).toBe(404);
});

describe('ETags', () => {
  test('If-None-Match gives 304 until anything in the answer changes', async () => {
    const api = await startApp();
    await api.patch(URL, { decay_factor: 0 });
    const { etag } = (await api.get(URL)).headers;
    expect((await api.get(URL, { 'if-none-match': `"other", W/${etag}` })).status).toBe(304);
    await api.post('/api/feedback', falsePositive(75));
    expect((await api.get(URL, { 'if-none-match': etag })).status).toBe(200);
  });

  test.each([
    ['PUT', URL, { low_threshold: 1 }],
    ['POST', `${URL}/reset`, undefined],
    ['POST', `${URL}/rollback`, { version: 1 }],
  ])('%s %s refuses a stale If-Match, and takes the current one', async (method, url, body) => {
    const api = await startApp();
    const stale = (await api.get(URL)).headers.etag;
    const current = (await api.patch(URL, { low_threshold: 10 })).headers.etag;
    expect((await api.send(method, url, body, { 'if-match': stale })).status).toBe(412);
    const answer = await api.send(method, url, body, { 'if-match': current });
    expect(answer.status).toBe(200);
    expect(answer.headers.etag).toBe((await api.get(URL)).headers.etag);
  });

  test('of writers that hold the same ETag, one wins', async () => {
    const api = await startApp();
    const headers = { 'if-match': (await api.get(URL)).headers.etag };
    const answers = await Promise.all(
      [1, 2, 3].map((n) => api.patch(URL, { low_threshold: n }, headers)),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 412, 412]);
  });
});
