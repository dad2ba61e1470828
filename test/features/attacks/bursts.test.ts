import { expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import { at, burst, QUIET_DAYS, report, sendLog } from '../../support/attacks.ts';

const minute = (n) => 49 + n / 60;
const flood = (client, counts, start = 0) =>
  counts.map((count, i) => burst(client, minute(start + i), count)).join('');
const spanOf = (first, last) => ({
  first_observed_at: at(minute(first)),
  last_observed_at: at(minute(last)),
});
const blocklist = async (api) =>
  (await api.get('/api/attack/offenders?api=shop&format=text')).body.split('\n').filter(Boolean);

/** 1.1.1.1 floods for four minutes, and 2.2.2.2 twice: with pauses of five minutes, then of six. */
async function startFlooded() {
  const api = await startApp();
  const second = [1, 6, 12].map((start) => flood('2.2.2.2', [30], start)).join('');
  await sendLog(api, QUIET_DAYS + flood('1.1.1.1', [40, 100, 60, 35]) + second);
  return api;
}

test('group=burst gives one row for a flood, however it is paged or filtered', async () => {
  const api = await startFlooded();
  const rows = await report(api);
  expect(rows).toHaveLength(7);
  expect(rows[0]).not.toHaveProperty('attacks');
  const worst = rows.find(({ values }) => values.A === 100);
  const first = { ...worst, attacks: 4, ...spanOf(0, 3) };
  const bursts = [
    { client_id: '2.2.2.2', attacks: 1, ...spanOf(12, 12) },
    { client_id: '2.2.2.2', attacks: 2, ...spanOf(1, 6) },
    first,
  ];
  expect(await api.list('/api/attack/report?api=shop&group=burst&limit=1')).toMatchObject(bursts);
  expect(await report(api, '&group=burst&client_id=1.1.1.1')).toEqual([first]);
  const inside = `&from=${at(minute(2))}&to=${at(minute(2))}`;
  expect(await report(api, `&group=burst${inside}`)).toEqual([first]);
  const { body: csv } = await api.get('/api/attack/report?api=shop&group=burst&format=csv');
  expect(csv.trim().split(/\r?\n/)).toHaveLength(4);
  expect(csv).toContain(`,4,${at(minute(0))},${at(minute(3))}`);
});

test('marking any row of a burst clears the client, with a raise past its peak', async () => {
  const api = await startFlooded();
  const [last] = await report(api, '&client_id=1.1.1.1');
  const url = `/api/attack/report/${last.id}/false-positive`;
  await api.post(url);
  expect(await blocklist(api)).toContain('1.1.1.1');
  expect(await report(api, '&group=burst&client_id=1.1.1.1')).toMatchObject([
    { false_positive: false },
  ]);

  const { body } = await api.post(url, { burst: true, scope: 'client' });
  expect(body).toMatchObject({
    attack: { attacks: 4, false_positive: true, values: { A: 100 } },
    suggestion: { client_id: '1.1.1.1', ioc_threshold: [{ tn: '120' }] },
    also_clears: 0,
  });
  expect(body.warnings).toBeUndefined();
  expect(await blocklist(api)).toEqual(['2.2.2.2']);
  await api.put('/api/attack/threshold', body.suggestion);
  expect((await sendLog(api, flood('1.1.1.1', [115], 30))).attacks).toBe(0);
  expect((await api.post(url, { burst: true })).body.suggestion).toBeNull();

  await api.delete(`${url}?burst=true`);
  expect((await report(api)).filter(({ false_positive }) => false_positive)).toEqual([]);
});

test('a client that another burst keeps on the blocklist gets a warning', async () => {
  const api = await startFlooded();
  const [latest] = await report(api, '&client_id=2.2.2.2');
  const { body } = await api.post(`/api/attack/report/${latest.id}/false-positive`, {
    burst: true,
  });
  expect(body.warnings).toEqual([expect.stringMatching(/still an offender, with 2 attacks/)]);
  // 36 lets its other two pass, and the 35 of 1.1.1.1.
  expect(body).toMatchObject({ suggestion: { ioc_threshold: [{ tn: '36' }] }, also_clears: 3 });
});

test('a dry run suggests what a mark would, and marks nothing', async () => {
  const api = await startFlooded();
  const [{ id }] = await report(api, '&client_id=1.1.1.1');
  const mark = (query) =>
    api.post(`/api/attack/report/${id}/false-positive${query}`, { burst: true });
  const { body } = await mark('?dry_run=true');
  expect(body).toMatchObject({ dry_run: true, attack: { attacks: 4, false_positive: false } });
  expect(await blocklist(api)).toContain('1.1.1.1');
  const { suggestion, warnings } = (await mark('')).body;
  expect([body.suggestion, body.warnings]).toEqual([suggestion, warnings]);
  expect((await api.post('/api/attack/report/99/false-positive?dry_run=true')).status).toBe(404);
});
