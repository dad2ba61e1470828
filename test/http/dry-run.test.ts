import { expect, test } from 'vitest';
import { operationsOf } from '../release/support/api-breaks.ts';
import { startApp } from '../support/app.ts';
import { dump } from '../support/databases.ts';
import { ask, fit } from '../support/datasets.ts';
import { useEverything } from '../support/everything.ts';
import { LINKS, withKey } from '../support/links.ts';
import { putPolicy, SIMPLE } from '../support/policies.ts';

const source = { dataset: 'd', columns: { face: 'score' } };
const table = { rows: [{ score: 0.5, label: 1 }] };

/** Bodies that would change something, for every route that has a dry run. */
const REHEARSED = {
  putSettings: { calibrations: { new: { thresholds: { low_threshold: 1 } } } },
  activateCalibrator: { version: 2, user_id: 'new', thresholds: { medium_threshold: 61 } },
  createDataset: table,
  postDataset: table,
  uploadDataset: table,
  markAttackFalsePositive: { burst: true },
  activatePolicy: { version: 2 },
  decide: {
    event_id: 'new',
    scores: { face: 0.5 },
    segment: { a: 1 },
    model_versions: { face: 1 },
  },
  tunePolicy: { ...source, max_false_accept_rate: 0.1, max_false_reject_rate: 0.1 },
  migratePolicy: { ...source, reference: source },
};

test('every write answers a dry run or refuses it, and the database stays as it was', async () => {
  const { app, database, ...open } = await startApp(LINKS);
  const api = withKey(open, 'admin');
  await useEverything(api);
  await fit(api, { name: 'c', dataset: 'd', method: 'platt', activate: false });
  await api.patch('/api/calibration/alerting', { announce: true });
  const token = (await ask(api, '/api/events', { risk_score: 99 })).feedback_url.split('/').at(-1);
  const before = await dump(database);
  expect(Object.values(before).flat().length).toBeGreaterThan(50);

  const rehearsed = new Set();
  for (const [name, operation] of Object.entries(operationsOf(app.swagger()))) {
    const [method, template] = name.split(' ');
    if (method === 'GET' || operation['x-role'] === 'read') continue;
    const path = template
      .replace('{name}', { policies: 'p', calibrators: 'c' }[template.split('/')[2]] ?? 'd')
      .replace('{token}', token)
      .replace('{user_id}', 'default')
      .replace(/{\w+}/, '1');
    const given = REHEARSED[operation.operationId];
    for (const query of ['dry_run=true', 'dry_run', 'dry_run=1', 'dry_run=false&dry_run=true']) {
      const { status, body } = await api.send(method, `${path}?${query}`, given ?? {});
      if (status === 200 && body.dry_run === true) rehearsed.add(operation.operationId);
      else expect([status, body.detail], name).toEqual([422, expect.stringContaining('dry_run')]);
    }
  }
  expect([...rehearsed].sort()).toEqual(Object.keys(REHEARSED).sort());
  expect(await dump(database)).toEqual(before);

  await ask(api, '/api/policies/p/decide?dry_run=false', REHEARSED.decide);
  expect(await dump(database)).not.toEqual(before);
}, 120_000);

test('a parameter that is ignored gets a warning, and so does dry_run in a body', async () => {
  const api = await startApp();
  await putPolicy(api, SIMPLE);
  const body = { event_id: 1, scores: { face: 1 }, dry_run: true };
  expect((await ask(api, '/api/policies/p/decide?dryrun=1&_=7', body)).warnings).toEqual([
    expect.stringMatching(/^dry_run in the body has no effect/),
    'This route has no query parameter "dryrun", so it was ignored',
  ]);
  await ask(api, '/api/policies/p/outcomes', { event_id: 1, label: 1 });
  const { status, headers } = await api.send('DELETE', '/api/policies/p/outcomes/1?%C3%A9%0A=1');
  expect([status, headers['x-warning']]).toEqual([204, expect.stringContaining('"?\\n"')]);

  // What was read with a warning can still be sent back.
  for (const path of ['policies/p', 'attack/config']) {
    const read = await api.get(`/api/${path}?t=1`);
    expect(read.body.warnings).toHaveLength(1);
    expect((await api.put(`/api/${path}`, read.body)).status).toBe(200);
  }
  expect((await api.get('/openapi.json?t=1')).body.warnings).toBeUndefined();
});
