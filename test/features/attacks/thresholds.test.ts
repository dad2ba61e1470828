import { expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import {
  at,
  observe,
  report,
  seen,
  setThresholds,
  stateOf,
  thresholdsOf,
  train,
} from '../../support/attacks.ts';
import { expectRefusal } from '../../support/datasets.ts';

const pair = (tn, tx) => ({ tn: String(tn), tx: String(tx) });
const codeOf = async (api, values, client?) =>
  (await observe(api, [seen(25, values, client)]))[0].attack_code;

async function trained(values = { A: 12 }, env = {}) {
  const api = await startApp(env);
  await train(api, values);
  return api;
}

test('the known cases of Tn and Tx, in turn', async () => {
  const api = await trained();
  expect(await thresholdsOf(api)).toEqual({
    type: 't',
    variables: ['A'],
    system: { A: pair(12, 16) },
  });
  for (const [entry, status, expected] of [
    [{ tn: '13' }, 200, pair(13, 17)],
    [{ tx: 20 }, 200, pair(13, 20)],
    [{ tn: '15', tx: '' }, 200, pair(15, 22)],
    [{ tx: '15' }, 422, pair(15, 22)],
    [{ tn: 9, tx: '12' }, 200, pair(9, 12)],
  ]) {
    expect((await setThresholds(api, entry)).status).toBe(status);
    expect(await thresholdsOf(api)).toMatchObject({
      system: { A: pair(12, 16) },
      user: { A: expected },
    });
  }

  expect((await setThresholds(api, {}, { mode: 'system' })).body).toMatchObject({
    status_code: 'SUCCESS',
    message: 'Thresholds set to system mode for given variables.',
  });
  expect(await thresholdsOf(api)).not.toHaveProperty('user');
  await setThresholds(api, { tn: 13 });
  expect((await thresholdsOf(api)).user.A).toEqual(pair(13, 17));

  const history = await api.list('/api/attack/history?api=shop');
  expect(history.map(({ cause }) => cause).join()).toBe('user,system,user,user,user,user,training');
  expect(history[1]).toMatchObject({
    before: [{ type: 't', variable: 'A', mode: 'user', ...pair(9, 12) }],
    after: [{ mode: 'system', ...pair(12, 16) }],
  });
});

test('one variable above Tx, or all above Tn, is an attack', async () => {
  const api = await trained({ A: 12, B: 6 });
  expect(await codeOf(api, { A: 12, B: 7 })).toBeNull();
  expect(await codeOf(api, { A: 16 })).toBeNull();
  expect(await codeOf(api, { B: 7, A: 16 })).toBe('varA (Tn), varB (Tn)');
  expect(await codeOf(api, { A: 13, B: 9 })).toBe('varA (Tn), varB (Tx)');
  expect(await codeOf(api, { A: 17, B: 0 })).toBe('varA (Tx)');

  // Neither a slip here, nor another API's variable, weakens the rule.
  await observe(api, [seen(25, { constructor: 1 })]);
  await train(api, { C: 1 }, 'other');
  expect(await codeOf(api, { A: 13, B: 7 })).toBe('varA (Tn), varB (Tn)');

  await setThresholds(api, { variable: 'B', enabled: false });
  expect((await thresholdsOf(api)).user).toEqual({ B: { ...pair(6, 8), enabled: false } });
  expect(await codeOf(api, { A: 13, B: 99 })).toBeNull();
  expect(await codeOf(api, { A: 17, B: 99 })).toBe('varA (Tx)');
  await setThresholds(api, { variable: 'B', enabled: true });
  expect(await thresholdsOf(api)).not.toHaveProperty('user');
});

test("a client's values come first, then the user's, then the system's", async () => {
  const api = await trained();
  await setThresholds(api, { tn: 20, tx: 30 });
  await setThresholds(api, { tn: 100 }, { client_id: 7 });
  expect(await thresholdsOf(api, 't', '&client_id=7')).toMatchObject({
    client: { A: pair(100, 110) },
  });
  expect(await stateOf(api)).toMatchObject({
    clients: ['7'],
    threshold: [{ user: { A: pair(20, 30) } }],
  });
  expect([await codeOf(api, { A: 50 }, '7'), await codeOf(api, { A: 50 })]).toEqual([
    null,
    'varA (Tx)',
  ]);
  await setThresholds(api, {}, { client_id: '7', mode: 'system' });
  expect([await codeOf(api, { A: 20 }, 7), await codeOf(api, { A: 21 }, 7)]).toEqual([
    null,
    'varA (Tn)',
  ]);
});

test("in training only a user's thresholds fire, and the first gap is 1", async () => {
  const api = await startApp();
  expect(await observe(api, [seen(0, { A: 1e9 })])).toEqual([
    { attack: false, attack_code: null, training: true },
  ]);
  expectRefusal(await setThresholds(api, { tx: 5 }), 422, /no Tn yet/);
  await setThresholds(api, { tn: '1.3' });
  expect(await thresholdsOf(api)).toMatchObject({ system: {}, user: { A: pair(1.3, 2.3) } });
  expect(await observe(api, [seen(1, { A: 2 })])).toEqual([
    { attack: true, attack_code: 'varA (Tn)', training: true },
  ]);
});

test('a PUT is all or nothing, and names its fault', async () => {
  const api = await trained({ A: 12, B: 6 });
  await api.put('/api/attack/types/t', { variables: { A: { max: 50 }, B: { has_tx: false } } });
  for (const [entry, cause] of [
    [{ tn: 51 }, /ioc_threshold\[1\]: tn must be from 0 to 50/],
    [{ tn: -1 }, /from 0 to 50/],
    [{ tn: 'many' }, /must be a number/],
    [{ tn: 10, tx: 10.5 }, /at least 1 above/],
    [{ variable: 'B', tx: 9 }, /has no Tx/],
    [{ variable: 'Z', tn: 9 }, /one of "A", "B"/],
    [{ type: 'tt', tn: 9 }, /"tt" is unknown/],
  ]) {
    expectRefusal(await setThresholds(api, [{ tn: 13 }, entry]), 422, cause);
  }
  expect(await thresholdsOf(api)).toEqual({
    type: 't',
    variables: ['A', 'B'],
    system: { A: pair(12, 16), B: pair(6, 'na') },
  });
  expect((await setThresholds(api, { variable: 'B', tn: '7', tx: 'na' })).status).toBe(200);
  expectRefusal(await api.get('/api/attack/threshold?api=shpo'), 404, /no API "shpo"/);
});

test('the ABS paths are the same routes, and take a key by name and secret', async () => {
  const api = await startApp({ API_KEYS: 'ops:admin:s1,viewer:read:s2' });
  const keys = (name, secret) => ({ 'x-abs-ak': name, 'x-abs-sk': secret });
  const body = {
    mode: 'user',
    ioc_threshold: [{ type: 'data_exfiltration_attack', variable: 'A', tn: '13', tx: '' }],
  };
  const put = (headers) => api.put('/v4/abs/attack/threshold?api=shop', body, headers);
  expect((await put(keys('viewer', 's1'))).status).toBe(401);
  expect((await put(keys('viewer', 's2'))).status).toBe(403);
  expect((await put(keys('ops', 's1'))).body.message).toBe(
    'Thresholds set to user mode for given variables.',
  );

  const read = await api.get('/v5/abs/attack/threshold?api=shop', keys('viewer', 's2'));
  expect(read.body.threshold[0].user).toEqual({ A: pair(13, 14) });
  expect((await api.get('/api/attack/threshold?api=shop', { 'x-api-key': 's2' })).body).toEqual(
    read.body,
  );
  expect((await api.get('/api/attack/config', keys('ops', 's1'))).status).toBe(401);
  expect(
    (await api.put('/v5/abs/globalconfig', { attack_update_interval: '12' }, keys('ops', 's1')))
      .body,
  ).toEqual({ attack_initial_training: 24, attack_update_interval: 12 });
  expect(
    (await api.put('/v4/abs/globalconfig', { attack_initial_training: 0 }, keys('ops', 's1')))
      .status,
  ).toBe(422);
});

test("ABS's documented example works on a fresh install", async () => {
  const api = await startApp();
  const entry = (type, variable, tn, tx) => ({ type, variable, tn, tx });
  const example = {
    api_name: 'atmapp',
    mode: 'user',
    ioc_threshold: [
      entry('api_memory_attack_type_2', 'A', '9', '12'),
      entry('data_exfiltration_attack', 'A', '18', ''),
      entry('data_exfiltration_attack', 'B', '18', ''),
      entry('api_memory_attack_type_1', 'A', '18', ''),
    ],
  };
  const url = '/v4/abs/attack/threshold';
  expect((await api.put(url, example)).body.status_code).toBe('SUCCESS');
  expect((await api.get(`${url}?api=atmapp`)).body.threshold).toMatchObject([
    { type: 'api_memory_attack_type_1', variables: ['A', 'B', 'C'], user: { A: pair(18, 19) } },
    { type: 'api_memory_attack_type_2', user: { A: pair(9, 12) } },
    { type: 'data_exfiltration_attack', user: { A: pair(18, 19), B: pair(18, 'na') } },
  ]);
  const observations = [seen(0, { A: 13, B: 1, C: 1 }, 'c', 'api_memory_attack_type_2')];
  expect(await observe(api, observations, 'atmapp')).toMatchObject([{ attack_code: 'varA (Tx)' }]);

  const handBack = { ...example, api_name: 'new', mode: 'system' };
  expect((await api.put('/api/attack/threshold', handBack)).status).toBe(404);
  expect((await api.put(url, handBack)).status).toBe(200);
});

test("ABS's discovery settings are kept and returned on its routes alone", async () => {
  const api = await startApp();
  const discovery = { api_discovery: true, discovery_initial_interval: 48 };
  const schedule = { attack_initial_training: 24, attack_update_interval: 12 };
  expect((await api.put('/v4/abs/globalconfig', discovery)).body).toMatchObject(discovery);
  expect((await api.put('/api/attack/config', schedule)).body).toEqual(schedule);
  expect((await api.get('/v5/abs/globalconfig')).body).toEqual({ ...schedule, ...discovery });
  expect((await api.put('/api/attack/config', discovery)).status).toBe(422);
});

test('the report is filtered, and keeps the thresholds that were then in force', async () => {
  const api = await trained();
  await observe(api, [seen(27, { A: 14 }, 'b'), seen(26, { A: 99 }, 'a')]);
  await setThresholds(api, { tn: 500 });
  expect(await report(api)).toMatchObject([
    {
      client_id: 'b',
      attack_code: 'varA (Tn)',
      values: { A: 14 },
      thresholds: { A: { tn: 12, tx: 16 } },
    },
    { client_id: 'a', observed_at: at(26) },
  ]);
  for (const query of ['client_id=a', `to=${at(26)}`]) {
    expect(await report(api, `&${query}`)).toMatchObject([{ client_id: 'a' }]);
  }
  expect(await report(api, '&type=login_attack')).toEqual([]);
  const [{ id }] = await report(api);
  expect((await api.post(`/api/attack/report/${id}/false-positive`)).body).toMatchObject({
    attack: { false_positive: true },
    suggestion: null,
    also_clears: 0,
  });
  expect((await api.post('/api/attack/report/999/false-positive')).status).toBe(404);
});

test('a retried batch counts once, and a bad one not at all', async () => {
  const api = await trained();
  const batch = [seen(25, { A: 99 })];
  expect(await observe(api, batch)).toEqual(await observe(api, batch));
  const post = (one) =>
    api.post('/api/attack/observations', {
      api_name: 'shop',
      observations: [seen(26, { A: 99 }), one],
    });
  expectRefusal(
    await post(seen(1e6, { A: 1 })),
    422,
    /observations\[1\]: observed_at must be at most a day/,
  );
  expectRefusal(await post(seen(26, {})), 422, /at least one variable/);
  expectRefusal(await post(seen(26, { 'A (Tx), varB': 1 })), 422, /letters, digits/);
  const many = Object.fromEntries(Array.from({ length: 32 }, (_, i) => [`v${i}`, 1]));
  expectRefusal(await post(seen(26, many)), 422, /limit of 32 variables/);
  expect(await report(api)).toHaveLength(1);
  expect((await stateOf(api)).observations).toBe(122);
});
