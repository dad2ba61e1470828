import { expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import { expectRefusal, fit, rowsOf, upload } from '../../support/datasets.ts';
import { BANDS, decide, FULL, onPolicy, putPolicy, SIMPLE } from '../../support/policies.ts';

test('a decision goes by flag, missing input, quality, segment and band, in that order', async () => {
  const api = await startApp();
  await putPolicy(api, FULL);
  const rooted = { segment: { device_class: 'Rooted' } };
  for (const [face, more, ...expected] of [
    [0.85, {}, 'accept', 'band', 'confident'],
    [0.55, {}, 'retry', 'band', 'uncertain'],
    [0.5499, {}, 'reject', 'band', 'high_risk'],
    [0.6, { attempt: 2 }, 'step_up', 'retries_exhausted', 'uncertain'],
    [0.9, { attempt: 2, quality: 0.4 }, 'accept', 'band', 'confident'],
    [0.01, { quality: 0.39 }, 'retry', 'quality', null],
    [0.99, { quality: 0, ...rooted }, 'retry', 'quality', null],
    [0.01, { quality: 0, attempt: 2 }, 'step_up', 'retries_exhausted', null],
    [null, { quality: 0 }, 'review', 'missing_input', null],
    [null, { flags: ['known', 'injection'] }, 'reject', 'flag', null],
    [0.1, { flags: { known: true, injection: false } }, 'accept', 'flag', 'high_risk'],
    [0.99, rooted, 'review', 'segment', 'confident'],
    [0.85, { segment: { platform: 'web', device_class: 'rooted' } }, 'retry', 'band', 'uncertain'],
  ]) {
    const { action, reason, band } = await decide(api, face, more);
    expect([face, more, action, reason, band]).toEqual([face, more, ...expected]);
  }
});

test('inputs are calibrated by pinned versions, then fused', async () => {
  const api = await startApp();
  await upload(api, 'd', rowsOf([0, 10], [0, 1]));
  await fit(api, { name: 'c', dataset: 'd', method: 'min_max', model_version: '3.1' });
  const inputs = [
    { name: 'face', calibrator: 'c', weight: 2 },
    { name: 'device', calibrated: true },
    { name: 'shadow', weight: 0 },
  ];
  const scores = { face: 9, device: 0.75 };
  for (const [fusion, score] of [
    ['min', 0.75],
    ['max', 0.9],
    ['weighted_mean', 0.85],
  ]) {
    const policy = await putPolicy(api, { inputs, bands: BANDS, fusion });
    expect(policy.inputs[0]).toMatchObject({ calibrator: 'c@1', model_version: '3.1' });
    expect(await onPolicy(api, 'decide', { scores })).toMatchObject({ score, warnings: [] });
  }

  await fit(api, { name: 'c', dataset: 'd', method: 'platt' });
  const body = { scores: { ...scores, fase: 1 }, model_versions: { face: '3.2' }, flags: ['x'] };
  const later = await onPolicy(await api.restart(), 'decide', body);
  expect(later).toMatchObject({
    action: 'accept',
    inputs: { face: 0.9, device: 0.75, shadow: null },
  });
  expect(later.warnings.join()).toMatch(/no input "fase".*no flag "x".*3\.2.*3\.1/);
});

test('one raw input may have any range, and a calibrated one may not', async () => {
  const api = await startApp();
  const bands = [
    { name: 'low', action: 'accept' },
    { name: 'high', from: -0.99, action: 'reject' },
  ];
  await putPolicy(api, { inputs: [{ name: 'face' }], bands });
  expect([(await decide(api, -500)).action, (await decide(api, -0.99)).action]).toEqual([
    'accept',
    'reject',
  ]);
  await putPolicy(api, SIMPLE);
  const answer = await api.post('/api/policies/p/decide', { scores: { face: 85 } });
  expectRefusal(answer, 422, /scores.face must be between 0 and 1/);
});

test('an invalid policy is refused with its place, and the active version stays', async () => {
  const api = await startApp();
  const active = await putPolicy(api, SIMPLE);
  const [face] = SIMPLE.inputs;
  const rule = (more) => ({ segments: [{ when: { os: 'web' }, ...more }] });
  for (const [change, field] of [
    [{ bands: [BANDS[0], BANDS[2], BANDS[1]] }, 'bands[2].from'],
    [{ bands: [BANDS[0], { ...BANDS[1], from: 55 }] }, 'bands[1].from'],
    [{ bands: [BANDS[0], { ...BANDS[1], from: null }] }, 'bands[1].from'],
    [{ bands: [BANDS[0], { ...BANDS[1], name: 'high_risk' }] }, 'bands[1].name'],
    [{ bands: [{ ...BANDS[0], action: 'rejct' }] }, 'bands[0].action'],
    [rule({ from: { confident: 0.55 } }), 'segments[0].from'],
    [rule({ from: { sure: 0.9 } }), 'segments[0].from.sure'],
    [rule({}), 'segments[0]'],
    [{ inputs: [{ name: 'face', calibrator: 'nope' }] }, 'inputs[0].calibrator'],
    [{ inputs: [{ ...face, weight: 0 }] }, 'inputs'],
    [{ inputs: [face, { name: 'raw' }] }, 'inputs[1]'],
    [{ on_retries_exhausted: 'retry' }, 'on_retries_exhausted'],
    [{ max_retry: 1 }, 'max_retry'],
  ]) {
    const { status, body } = await api.put('/api/policies/p', { ...SIMPLE, ...change });
    expect([status, body.errors[0].field]).toEqual([422, field]);
  }
  expect({ ...(await api.get('/api/policies/p')).body, warnings: [] }).toEqual(active);
});

test('versions are added, activated and rolled back, each activation in the history', async () => {
  const api = await startApp();
  await putPolicy(api, SIMPLE, 'p?activate=false');
  expectRefusal(await api.post('/api/policies/p/decide', { scores: {} }), 409, /no active version/);
  await onPolicy(api, 'activate', { version: 1 });
  const first = await api.get('/api/policies/p');
  const stricter = { ...first.body, bands: BANDS.with(2, { ...BANDS[2], from: 0.95 }) };
  expect(await putPolicy(api, stricter)).toMatchObject({ version: 2, active: true });
  const stale = await api.put('/api/policies/p', SIMPLE, { 'if-match': first.headers.etag });
  expect(stale.status).toBe(412);
  expect(await decide(api, 0.9)).toMatchObject({ action: 'retry', policy_version: 2 });

  await onPolicy(api, 'activate', { version: 1 });
  await onPolicy(api, 'activate', { version: 1 });
  expect(await decide(api, 0.9)).toMatchObject({ action: 'accept', policy_version: 1 });
  expectRefusal(await api.post('/api/policies/p/activate', { version: 3 }), 404, /no version 3/);
  expect(await api.list('/api/policies')).toMatchObject([{ version: 1, latest_version: 2 }]);
  expect(await api.list('/api/policies/p/versions?limit=1')).toMatchObject([
    { version: 2, active: false },
    { version: 1, active: true },
  ]);
  expect(await api.list('/api/policies/p/history')).toMatchObject([
    { cause: 'rollback', before: { version: 2 }, after: { version: 1 } },
    { cause: 'activation', after: { version: 2 } },
    { cause: 'activation', before: null },
  ]);
});

test('a decision and its outcome are stored once, however often they are sent', async () => {
  const api = await startApp();
  await putPolicy(api, FULL);
  const more = { event_id: 7, quality: 0.5, flags: { known: false }, session: 'abc' };
  const first = await decide(api, 0.9, more);
  await putPolicy(api, { ...SIMPLE, inputs: [{ name: 'other' }] });
  expect(await decide(api, 0.9, { ...more, event_id: '7' })).toEqual(first);
  const other = { scores: { face: 0.9 }, ...more, attempt: 2 };
  expectRefusal(await api.post('/api/policies/p/decide', other), 409, /different attempt/);

  const outcome = { event_id: 7, label: 0, segment: { attack: 'mask' } };
  const stored = await onPolicy(api, 'outcomes', outcome);
  expect(await onPolicy(api, 'outcomes', outcome)).toEqual(stored);
  expectRefusal(
    await api.post('/api/policies/p/outcomes', { ...outcome, label: 1 }),
    409,
    /DELETE/,
  );
  expectRefusal(await api.post('/api/policies/p/outcomes', { ...outcome, event_id: 8 }), 404, /8/);
  expect(await api.list('/api/policies/p/decisions?action=accept')).toEqual([
    { ...first, outcome: stored },
  ]);
  expect(await api.list('/api/events')).toEqual([]);

  expect((await api.delete('/api/policies/p/outcomes/7')).status).toBe(204);
  expect((await api.get('/api/policies/p/decisions/7')).body).toEqual(first);
  expect((await api.get('/api/monitoring/rates?policy=p')).body).toMatchObject({
    count: 1,
    outcomes: 0,
  });
});

test('each template can be put as it is', async () => {
  const api = await startApp();
  const templates = await api.list('/api/policy-templates');
  const actions = {};
  for (const template of templates) {
    await putPolicy(api, template);
    const body = { scores: { score: 0.87 }, attempt: 2, quality: 1 };
    actions[template.name] = (await onPolicy(api, 'decide', body)).action;
  }
  expect(actions).toEqual({
    account_opening: 'retry',
    login_step_up: 'accept',
    high_value_transaction: 'step_up',
    account_recovery: 'review',
  });
});
