import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseConfig } from '../../src/config.ts';
import { operationsOf } from '../release/support/api-breaks.ts';
import { startApp } from '../support/app.ts';
import { changesOf, openStream, soon } from '../support/changes.ts';
import { fit, forecasts, upload } from '../support/datasets.ts';
import { tempFolder } from '../support/folders.ts';
import { LINKS, withKey } from '../support/links.ts';
import { putPolicy, SIMPLE } from '../support/policies.ts';

const API_KEYS =
  'ops:admin:admin,one:admin@site-1:one,two:read@site-1|a%3Ab:two,acme:write@acme-*:acme';
const OTHER = 'MARKED-site';

/**
 * What a confined key may do with each operation. A new one fails the test until it is listed here.
 * `own` ones take a `user_id`, `shared` ones show only what is the caller's or nobody's.
 */
const CLASSES = {
  own: `getCalibration putCalibration patchCalibration resetCalibration listCalibrationHistory
    rollBackCalibration getLearning patchLearning listLearningHistory getAlerting putAlerting patchAlerting
    snooze listAlertingHistory listSegments getSegment putSegment patchSegment deleteSegment
    listSegmentHistory rollBackSegment classify recordEvent listEvents updateEvent getEvent recordEvents
    submitFeedback listFeedback submitFeedbackBatch getFeedbackStats getFeedback withdrawFeedback getImpact
    previewThresholds getRecommendation getHistogram getDrift getCalibrationHealth getRates getSettings
    putSettings findCalibration deleteCalibration previewAlerting getReviewQueue`,
  shared: `listCalibrations getDefaults applyCalibrator listChanges streamChanges getHealth getReady
    getAccess getOpenApi getTapPage tap undoTap`,
  refused: `importEvents backtestLearning listDatasets getDataset deleteDataset createDataset postDataset
    uploadDataset fitCalibrator listCalibrators getCalibrator listCalibratorVersions activateCalibrator
    listCalibratorHistory evaluate chooseThreshold putPolicy getPolicy activatePolicy listPolicies
    listPolicyVersions listPolicyHistory listPolicyTemplates decide decideBatch addOutcome addOutcomes withdrawOutcome listDecisions
    getDecision backtestPolicy tunePolicy migratePolicy postObservations postTraffic getAttackThresholds
    putAttackThresholds getAttackThresholdsV4 putAttackThresholdsV4 getAttackThresholdsV5
    putAttackThresholdsV5 retrainAttackThresholds listAttackHistory listAttackApis listAttacks listOffenders
    markAttackFalsePositive unmarkAttackFalsePositive getAttackConfig putAttackConfig getAttackConfigV4
    putAttackConfigV4 getAttackConfigV5 putAttackConfigV5 listAttackTypes putAttackType getMetrics`,
};
const classOf = (id) => Object.keys(CLASSES).find((one) => CLASSES[one].split(/\s+/).includes(id));

/** Bodies that their routes take, so that a refusal is for the key and not for the body. */
const BODIES = [
  [/[rR]ollBack/, { version: 1 }],
  [/^snooze/, { minutes: 5 }],
  [/^(put|patch)(Calibration|Segment)/, { medium_threshold: 61, user_id: OTHER }],
  [/^recordEvents/, [{ risk_score: 70, user_id: OTHER }]],
  [/^submitFeedbackBatch/, [{ risk_score: 70, threat: true, user_id: OTHER }]],
  [/^(classify|recordEvent|updateEvent|submitFeedback)/, { risk_score: 70, threat: true }],
  [/^applyCalibrator/, { scores: [0.5] }],
  [/^putSettings/, { calibrations: {} }],
];
function bodyFor({ operationId, requestBody }) {
  const [, body = {}] = BODIES.find(([pattern]) => pattern.test(operationId)) ?? [];
  if (!requestBody) return undefined;
  return /Segment/.test(operationId) ? { ...body, user_id: undefined } : body;
}

async function start() {
  const api = await startApp({ ...LINKS, API_KEYS });
  const admin = withKey(api, 'admin');
  await upload(admin, 'MARKED', forecasts('confined', 200));
  await fit(admin, { name: 'c', dataset: 'MARKED', score: 'score', method: 'platt' });
  await putPolicy(admin, SIMPLE);
  for (const [user_id, mark] of [
    [OTHER, 'MARKED'],
    ['default', 'MARKED'],
    ['site-1', 'plain'],
  ]) {
    const own = `?user_id=${user_id}`;
    const event = { risk_score: 70, camera_id: mark, metadata: { mark } };
    await admin.patch(`/api/calibration/alerting${own}`, { announce: true, reason: mark });
    await admin.put(`/api/calibration/segments/${mark}${own}`, { medium_threshold: 65 });
    await admin.post(`/api/events${own}`, { ...event, event_id: 'x' });
    await admin.post(`/api/feedback${own}`, { event_id: 'x', threat: false, notes: mark });
  }
  return { api, admin };
}

test("no route shows or changes another customer's data, or tells whether it exists", async () => {
  const { api, admin } = await start();
  const one = withKey(api, 'one');
  const paths = 'calibration calibration/history calibration/alerting events feedback settings';
  const theirs = () =>
    Promise.all(
      [OTHER, 'default'].flatMap((id) =>
        paths.split(' ').map(async (path) => (await admin.get(`/api/${path}?user_id=${id}`)).body),
      ),
    );
  const before = await theirs();
  const operations = Object.entries(operationsOf(api.app.swagger()));
  expect(
    operations.filter(([, { operationId }]) => !classOf(operationId)).map(([name]) => name),
  ).toEqual([]);

  // Deletions last, so that the others have something to work on.
  operations.sort(
    ([a], [b]) => +a.includes('DELETE /api/calibrations') - +b.includes('DELETE /api/calibrations'),
  );
  for (const [name, operation] of operations) {
    if (operation.operationId === 'streamChanges') continue;
    const [method, template] = name.split(' ');
    const ask = (user, query = '') => {
      const path = template.replace('{user_id}', user).replace('{name}', 'c').replace('{id}', '1');
      return one.send(method, path.replace(/{\w+}/, 'x') + query, bodyFor(operation));
    };
    const kind = classOf(operation.operationId);
    if (kind === 'own') {
      const field = template.includes('{user_id}') ? 'exact' : 'user_id';
      const refusals = [];
      for (const id of [OTHER, 'absent', 'default', 'SITE-1', 'site-10', 'site-1%20'])
        refusals.push(await ask('site-1', `?${field}=${id}`));
      if (field === 'exact') refusals.push(await ask(OTHER), await ask('absent'));
      const answers = new Set(refusals.map(({ status, body }) => `${status} ${body.detail}`));
      expect([...answers], name).toEqual([expect.stringMatching(/^403 .*confined/)]);
      expect((await ask('site-1', `?${field}=site-1&${field}=${OTHER}`)).status, name).toBe(422);
    }
    const canExport = operation.responses[200]?.content?.['text/csv'];
    for (const query of canExport ? ['', '?format=csv'] : ['']) {
      const { status, body } = await ask('site-1', query);
      expect(status === 403, `${name}: ${status}`).toBe(kind === 'refused');
      // What the caller itself sent as metadata comes back.
      const shown = `${JSON.stringify(body)}`.replaceAll(
        /"user_id[\\"]+:[\\"]+MARKED-site[\\"]+}/g,
        '',
      );
      expect(shown, name).not.toContain('MARKED');
    }
  }
  for (const path of ['drift', 'rates'])
    expect((await one.get(`/api/monitoring/${path}?policy=p`)).status).toBe(403);
  const foreign = { calibrations: { 'site-1': {}, [OTHER]: { thresholds: { low_threshold: 1 } } } };
  expect((await one.put('/api/settings', foreign)).status).toBe(403);
  expect(await theirs()).toEqual(before);
});

test('one id is the default, several need naming, and lists hold only what a key reaches', async () => {
  const { api, admin } = await start();
  for (const id of ['a:b', 'acme-1', 'acme-2', 'acme', 'ACME-3'])
    await admin.get(`/api/calibration?user_id=${id}`);
  const [one, two, acme] = ['one', 'two', 'acme'].map((key) => withKey(api, key));
  expect((await one.get('/api/calibration')).body.user_id).toBe('site-1');
  expect((await one.post('/api/events', { raw_score: 0.5, calibrator: 'c' })).status).toBe(201);
  expect((await two.get('/api/calibration')).body.detail).toMatch(/name one of them as user_id/);
  expect((await two.post('/api/events?user_id=site-1', { risk_score: 1 })).status).toBe(403);
  expect((await acme.post('/api/events?user_id=acme-new', { risk_score: 1 })).status).toBe(201);
  expect((await acme.get('/api/access')).body.confined_to).toEqual({
    user_ids: [],
    prefixes: ['acme-'],
  });

  for (const [key, ids] of [
    [two, ['a:b', 'site-1']],
    [acme, ['acme-1', 'acme-2', 'acme-new']],
  ]) {
    const idsIn = (items) => [...new Set(items.map(({ user_id }) => user_id))].sort();
    expect(idsIn(await key.list('/api/calibrations?limit=1&health=true'))).toEqual(ids);
    expect(idsIn((await key.list('/api/changes?limit=1')).map(({ data }) => data))).toEqual(ids);
    expect(Object.keys((await key.get('/api/settings')).body.calibrations)).toEqual(ids);
  }
});

test('a read key gets the same answer for a new user_id, and stores nothing but default', async () => {
  const api = await startApp({ API_KEYS: 'ops:admin:admin,dash:read:read' }, { now: () => 1e12 });
  const [admin, dash] = [withKey(api, 'admin'), withKey(api, 'read')];
  const answersOf = async (key) => {
    const bodies = [];
    for (const path of ['', '/learning', '/history'])
      bodies.push((await key.get(`/api/calibration${path}?user_id=typo`)).body);
    return JSON.stringify(bodies).replaceAll(/"(id|actor)":[^,]+/g, '');
  };
  const answers = await answersOf(dash);
  await dash.get('/api/calibration');
  expect((await changesOf(admin)).map(({ data }) => data.user_id)).toEqual(['default']);
  expect(await admin.list('/api/calibrations')).toHaveLength(1);
  expect(await answersOf(admin)).toBe(answers);
});

test("a file of keys is followed with no restart, and a revoked key's stream ends", async () => {
  const API_KEYS_FILE = join(tempFolder(), 'keys');
  await expect(startApp({ API_KEYS_FILE })).rejects.toThrow(/API_KEYS_FILE .* ENOENT/);
  const save = (text) => {
    writeFileSync(`${API_KEYS_FILE}.new`, text);
    renameSync(`${API_KEYS_FILE}.new`, API_KEYS_FILE);
  };
  save(
    Buffer.from(
      '\ufeff# Sites\r\nops:admin:admin\r\n\r\n one:read@site-1:o#ne  # Kim\r\n',
      'utf16le',
    ),
  );
  const api = await startApp({ API_KEYS_FILE });
  const statusOf = async (key) => (await api.get('/api/access', { 'x-api-key': key })).status;
  const base = await api.app.listen({ host: '127.0.0.1', port: 0 });
  const open = (key) => openStream(base, { headers: { 'x-api-key': key } });
  const [all, own] = [await open('admin'), await open('o#ne')];
  const create = (id) => withKey(api, 'admin').get(`/api/calibration?user_id=${id}`);
  for (const id of [OTHER, 'site-1']) await create(id);
  await soon(() => expect(own.changes).toMatchObject([{ data: { user_id: 'site-1' } }]));

  save('ops:admin:admin\nnew:read:new\n');
  await own.ended;
  expect([await statusOf('o#ne'), await statusOf('new')]).toEqual([401, 200]);
  await create('later');
  await soon(() => expect(all.changes).toHaveLength(3));

  const complaints = () => api.logs.filter(({ msg }) => msg.includes('last good keys'));
  save('ops:admin:admin\nnew:raed:s3cret\n');
  await soon(() =>
    expect(complaints()).toMatchObject([{ msg: expect.stringContaining('line 2') }]),
  );
  rmSync(API_KEYS_FILE);
  await soon(() => expect(complaints()).toHaveLength(2));
  expect(await statusOf('new')).toBe(200);
  expect(JSON.stringify(api.logs)).not.toContain('s3cret');

  save('');
  await all.ended;
  expect([await statusOf('admin'), (await api.get('/api/calibration')).status]).toEqual([401, 401]);
});

test.each(['a:write@:s', 'a:write@x||y:s', 'a:write@x*y:s', 'a:write@%:s', 'a:write x:s'])(
  'the key %s stops start-up',
  (API_KEYS) => expect(() => parseConfig({ API_KEYS })).toThrow(/API_KEYS entry 1 must/),
);
