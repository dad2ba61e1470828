import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { Refusal } from '../../../src/domain/shared/refusal.ts';
import { MAX_JOBS } from '../../../src/jobs/jobs.ts';
import { openStore } from '../../../src/store/open.ts';
import { startApp } from '../../support/app.ts';
import { falsePositive, miss } from '../../support/client.ts';
import { tempDatabase } from '../../support/databases.ts';
import { evaluate, expectRefusal, rowsOf, upload } from '../../support/datasets.ts';
import { tempFolder } from '../../support/folders.ts';
import { startProcess } from '../../support/process.ts';

const SMALL = 'score,label,os\n1,0,ios\n2,0,web\n3,0,\n5,1,ios\n,1,ios\n';
/** Enough for several chunks. Scores i + 0.1 with every third a positive. */
const LARGE = `score,label\n${Array.from({ length: 150_000 }, (_, i) => `${i}.1,${Number(i % 3 === 0)}`).join('\n')}`;

test('a dataset is stored, described, listed and removed', async () => {
  let api = await startApp();
  const view = await upload(api, 'd', SMALL);
  expect(view).toMatchObject({
    name: 'd',
    rows: 5,
    positives: 2,
    columns: ['score', 'label', 'os'],
  });
  expectRefusal(await api.put('/api/datasets/d', SMALL), 409, /DELETE it first/);

  api = await api.restart();
  expect(await api.list('/api/datasets')).toEqual([view]);
  const [score, , os] = (await api.get('/api/datasets/d')).body.profiles;
  expect(score).toMatchObject({
    missing: 1,
    negatives: { count: 3, min: 1, max: 3, mean: 2, percentiles: { p25: 1.5, p50: 2 } },
    positives: { count: 1, histogram: [...Array(39).fill(0), 1] },
  });
  expect(os).toEqual({
    name: 'os',
    type: 'text',
    missing: 1,
    distinct: 2,
    examples: ['ios', 'web'],
  });

  expect((await api.delete('/api/datasets/d')).status).toBe(204);
  expect((await api.delete('/api/datasets/d')).status).toBe(404);
  expect((await api.get('/api/datasets/d')).status).toBe(404);
});

test('every form and label of a body gives the same figures', async () => {
  const api = await startApp();
  const rows = rowsOf([0.25, 0.5, 0.5], [0, 0, 1]);
  const csv = 'score,label\n0.25,0\n0.5,0\n0.5,1\n';
  const forms = [
    [csv, { 'content-type': 'application/x-www-form-urlencoded' }],
    [csv, { 'content-type': 'csv' }],
    [gzipSync(csv), { 'content-type': 'text/csv', 'content-encoding': 'gzip' }],
    [Buffer.from('\ufeffExport\r\n\r\nSCORE;Label\r\n0,25;No\r\n0,5;no\r\n0,5;YES', 'utf16le'), {}],
    [rows.map((row) => JSON.stringify(row)).join('\n'), { 'content-type': 'application/x-ndjson' }],
    [{ rows }, {}],
  ];
  for (const [i, [body, headers]] of forms.entries()) {
    expect((await api.put(`/api/datasets/d${i}`, body, headers)).status).toBe(201);
    expect(await evaluate(api, { dataset: `d${i}` })).toMatchObject({ auc: 0.75, brier: 0.1875 });
  }
});

test('a table of scores alone is taken when it says so', async () => {
  const api = await startApp();
  const csv = 'Export of today\n\nid;score\na;0,5\nb;1,5\n';
  expectRefusal(await api.put('/api/datasets/d', csv), 422, /labelled=false/);
  expectRefusal(await api.put('/api/datasets/d?labelled=false', '1,2\n3,4\n'), 422, /header=false/);
  expect(await upload(api, 'd', csv, 'labelled=false')).toMatchObject({
    rows: 2,
    label: null,
    columns: ['id', 'score'],
  });
  expectRefusal(await api.post('/api/evaluations', { dataset: 'd' }), 422, /no label/);
});

test('a dataset of many chunks comes back whole, and one of two racing uploads wins', async () => {
  const api = await startApp();
  const answers = await Promise.all([1, 2].map(() => api.put('/api/datasets/d', LARGE)));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 409]);
  const { confusion } = await evaluate(api, { dataset: 'd', threshold: 120_000.1 });
  expect(confusion).toMatchObject({ tp: 10_000, fp: 20_000, tn: 80_000, fn: 40_000 });
});

test('stored events that have an outcome become a dataset', async () => {
  const api = await startApp();
  const source = { from_events: { user_id: 'u', from: '2026-01-01' } };
  expectRefusal(await api.put('/api/datasets/d', source), 422, /no event/);
  const feedback = [
    ...Array(600).fill(falsePositive(70, { segment: { os: 'ios', label: 'mine' } })),
    miss(20),
    miss(20, { occurred_at: '2025-01-01T00:00:00Z' }),
  ];
  await api.post('/api/feedback/batch?user_id=u', { feedback });
  await api.post('/api/events?user_id=u', { risk_score: 50 });

  const view = await upload(api, 'd', source);
  expect(view).toMatchObject({ rows: 601, positives: 1 });
  expect(view.columns).toEqual(expect.arrayContaining(['score', 'os', 'segment.label']));
  const { brier } = await evaluate(api, { dataset: 'd', scale: 100, where: { os: 'ios' } });
  expect(brier).toBeCloseTo(0.49, 12);
  expectRefusal(await api.put('/api/datasets/e', { from_events: { usr: 'u' } }), 422, /usr/);
});

test('a write that fails midway leaves nothing, at once or after the next sweep', async () => {
  const DATABASE_URL = await tempDatabase();
  const store = await openStore(DATABASE_URL);
  let [writes, isDown] = [0, () => writes === 3];
  function write(work) {
    writes += 1;
    return isDown() ? Promise.reject(new Refusal('unavailable', 'Down')) : store.write(work);
  }
  let api = await startApp({ DATABASE_URL }, { store: { ...store, write } });
  expect((await api.put('/api/datasets/d', LARGE)).status).toBe(503);
  expect(await store.read.datasets.chunk(1, 0)).toBeUndefined();

  [writes, isDown] = [0, () => writes >= 3];
  expect((await api.put('/api/datasets/d', LARGE)).status).toBe(503);
  expect(await api.list('/api/datasets')).toEqual([]);
  expect(await store.read.datasets.chunk(2, 0)).toBeDefined();

  await api.app.close();
  const later = await openStore(DATABASE_URL);
  api = await startApp({ DATABASE_URL }, { store: later, now: () => Date.now() + 3_600_000 });
  await vi.waitFor(
    async () => expect(await later.read.datasets.nameless(2e13)).toEqual([]),
    10_000,
  );
  expect(await later.read.datasets.chunk(2, 0)).toBeUndefined();
});

test('a full queue answers 503, and abandoned uploads free it and leave nothing', async () => {
  const TMPDIR = tempFolder();
  const api = await startProcess({ TMPDIR });
  await upload(api, 'd', SMALL);
  const stalled = Array.from({ length: MAX_JOBS + 1 }, (_, i) => {
    const put = request(`${api.url}/api/datasets/stalled${i}`, { method: 'PUT' });
    put.on('error', () => {}).write(SMALL);
    return put;
  });
  const [refusal] = await Promise.any(stalled.map((put) => once(put, 'response')));
  expect([refusal.statusCode, refusal.headers['retry-after']]).toEqual([503, '1']);
  expectRefusal(await api.post('/api/evaluations', { dataset: 'd' }), 503, /queue/);
  expect((await api.post('/api/classify', { risk_score: 1 })).status).toBe(200);

  for (const put of stalled) put.destroy();
  await vi.waitFor(() => evaluate(api, { dataset: 'd' }), 10_000);
  expect(await api.list('/api/datasets')).toHaveLength(1);
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test('a body past the limit is refused by its length, or as it unpacks', async () => {
  const api = await startProcess();
  const headers = { 'content-length': 201 * 2 ** 20 };
  const put = request(`${api.url}/api/datasets/d`, { method: 'PUT', headers });
  put.on('error', () => {}).write('score');
  expect((await once(put, 'response'))[0].statusCode).toBe(413);
  put.destroy();

  const bomb = Buffer.concat(Array(300).fill(gzipSync(Buffer.alloc(2 ** 20, '\n'))));
  expectRefusal(await api.put('/api/datasets/d', bomb), 413, /200 MB/);
  expect(await api.list('/api/datasets')).toEqual([]);
});
