import { expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import { forecasts, upload } from '../../support/datasets.ts';
import { decide, FULL, onPolicy, putPolicy, RISK_BANDS } from '../../support/policies.ts';

const RISK = { inputs: [{ name: 'score' }], bands: RISK_BANDS };
const LIMITS = { dataset: 'd', max_false_accept_rate: 0.02, max_false_reject_rate: 0.02 };
const warning = (pattern) => expect.arrayContaining([expect.stringMatching(pattern)]);

test.each([
  ['tagged', 'bare'],
  ['bare', 'tagged'],
])('the same scores keep their cuts from a %s to a %s dataset', async (old, dataset) => {
  const api = await startApp();
  const rows = forecasts('sides', 4000);
  await upload(api, 'bare', rows);
  await upload(
    api,
    'tagged',
    rows.map((row) => ({ ...row, kind: row.label ? 'bad' : 'good' })),
  );
  await putPolicy(api, { ...RISK, segments: [{ when: { kind: 'good' }, from: { unsure: 0.2 } }] });
  const { bands, segments, warnings } = await onPolicy(api, 'migrate', {
    dataset,
    reference: { dataset: old },
  });
  expect([bands[1].from, bands[2].from, segments[0].from.unsure]).toEqual(
    [0.3, 0.7, 0.2].map((cut) => expect.closeTo(cut, 2)),
  );
  expect(warnings).toEqual(warning(/Only one side has the column "kind"/));
});

test('tuning says when spent retries break a limit, or a segment is cut off', async () => {
  const api = await startApp();
  await upload(api, 'd', forecasts('tune', 4000, { platform: 'web' }));
  const bands = RISK_BANDS.with(1, { ...RISK_BANDS[1], action: 'retry' });
  await putPolicy(api, { ...RISK, bands, max_retries: 0, on_retries_exhausted: 'accept' });
  expect((await onPolicy(api, 'tune', LIMITS)).warnings).toEqual(
    warning(/false_accept_rate is above/),
  );

  await putPolicy(api, {
    ...RISK,
    segments: [{ when: { platform: 'web' }, from: { unsure: 0.01 } }],
  });
  expect((await onPolicy(api, 'tune', LIMITS)).warnings).toEqual(warning(/reaches the band clean/));
});

test('a backtest counts the rows that have no score', async () => {
  const api = await startApp();
  await upload(api, 'd', [...forecasts('gaps', 7), { score: null, label: 1 }]);
  await putPolicy(api, RISK);
  expect((await onPolicy(api, 'backtest', { dataset: 'd' })).warnings).toEqual(
    warning(/missing in 1 row of 8/),
  );
});

test('a flag counts in any letter case, and one in the wrong place gets a warning', async () => {
  const api = await startApp();
  await putPolicy(api, FULL);
  const ask = (more) => decide(api, 0.99, { quality: 1, ...more });
  expect(await ask({ flags: ['Injection'] })).toMatchObject({ action: 'reject', warnings: [] });
  expect((await ask({ flag: ['injection'] })).warnings).toEqual(warning(/did you mean flags/));
  expect((await ask({ injection: true })).warnings).toEqual(warning(/did you mean flags/));
  expect((await ask({ session: 'x' })).warnings).toEqual([]);
});

test('a surge of flags is no drift of the scores, and gets a warning', async () => {
  const api = await startApp();
  await putPolicy(api, FULL);
  for (let i = 0; i < 30; i++) {
    await decide(api, 0.99, { occurred_at: '2026-01-01T00:00:00Z' });
    await decide(api, 0.99, { occurred_at: '2026-01-20T00:00:00Z', flags: ['injection'] });
  }
  const { body } = await api.get('/api/monitoring/drift?policy=p&to=2026-01-20');
  expect(body).toMatchObject({ status: 'ok', warnings: warning(/accept and reject has moved/) });
});
