import { expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import { cuts, falsePositive, thresholds } from '../../support/client.ts';
import { ask, expectRefusal, fit, forecasts, upload } from '../../support/datasets.ts';

const ACTIVATE = '/api/calibrators/fraud/activate';
const RECIPE = { name: 'fraud', dataset: 'd', method: 'platt' };

/** Version 2 assumes far more fraud than version 1, and so gives higher scores. */
async function start() {
  const api = await startApp();
  const rows = forecasts('activation', 1000);
  await upload(api, 'd', rows);
  await fit(api, { ...RECIPE, base_rate: 0.1 });
  await fit(api, { ...RECIPE, base_rate: 0.5, activate: false });
  const alertRate = async () => {
    const events = rows.map(({ score }) => ({ raw_score: score, calibrator: 'fraud' }));
    const { results } = await ask(api, '/api/events/batch?user_id=shop', events);
    return results.filter(({ alert }) => alert).length / results.length;
  };
  return { api, alertRate };
}

test('an activation warns of the share of alerts, and foretells it exactly', async () => {
  const { api, alertRate } = await start();
  const before = await alertRate();
  const dry = await ask(api, `${ACTIVATE}?dry_run=true`, { version: 2 });
  expect(dry.active).toBe(false);
  const sameLine = { version: 2, user_id: 'shop', thresholds: { high_threshold: 99 } };
  expect((await ask(api, `${ACTIVATE}?dry_run=true`, sameLine)).warnings).toEqual(dry.warnings);
  const live = await ask(api, ACTIVATE, { version: 2 });
  const after = await alertRate();
  expect(after).toBeGreaterThan(before + 0.2);
  const shown = [before, after].map((share) => `${(100 * share).toFixed(1)}%`).join(' to ');
  for (const { recent, warnings } of [dry, live]) {
    expect(recent).toEqual([
      { user_id: 'shop', events: 1000, alert_rate_before: before, alert_rate_after: after },
    ]);
    expect(warnings.at(-1).replace(/(\.\d)0%/, '$1%')).toContain(`"shop" goes from ${shown}`);
  }
  expect(`${(await ask(api, ACTIVATE, { version: 2 })).warnings}`).not.toContain('alerts');
  // A fit goes live too, unless it is told not to.
  expect(`${(await fit(api, { ...RECIPE, base_rate: 0.1 })).warnings}`).toContain(
    'share of alerts',
  );
});

test('thresholds go live with the calibrator, or neither does', async () => {
  const { api, alertRate } = await start();
  await alertRate();
  const disordered = { version: 2, thresholds: { medium_threshold: 99 } };
  expectRefusal(await api.post(`${ACTIVATE}?user_id=shop`, disordered), 422, /thresholds/);
  expect((await api.get('/api/calibrators/fraud')).body.version).toBe(1);

  const body = { version: 2, user_id: 'shop', thresholds: thresholds(50, 85, 95) };
  expectRefusal(await api.post(`${ACTIVATE}?user_id=other`, body), 422, /user_id must be the same/);
  const answer = await ask(api, ACTIVATE, body);
  expect([answer.active, cuts(answer.calibration)]).toEqual([true, [50, 85, 95]]);
  expect(`${answer.warnings}`).not.toContain('alerts');
  expect(answer.recent[0].alert_rate_after).toBe(await alertRate());
  expect((await api.list('/api/calibration/history?user_id=shop'))[0]).toMatchObject({
    cause: 'manual',
    reason: 'With the calibrator fraud@2',
  });
});

test('learning stops with the activation, or goes on if that is refused', async () => {
  const { api } = await start();
  const strategy = async () => (await api.get('/api/calibration/learning')).body.strategy;
  const before = await strategy();
  const stop = { version: 2, stop_learning: true };
  expectRefusal(await api.post(ACTIVATE, stop), 422, /stop_learning is for use with thresholds/);
  const disordered = { ...stop, thresholds: { medium_threshold: 99 } };
  expectRefusal(await api.post(ACTIVATE, disordered), 422, /thresholds/);
  const body = { ...stop, thresholds: thresholds(30, 60, 85) };
  await ask(api, `${ACTIVATE}?dry_run=true`, body);
  expect(await strategy()).toBe(before);

  // A line that has learned its way from these same thresholds returns to them.
  await ask(api, '/api/feedback', falsePositive(75));
  expect(cuts((await ask(api, ACTIVATE, body)).calibration)).toEqual([30, 60, 85]);
  expect(await strategy()).toBe('off');
});

test('however thresholds are set, a camera with a learned offset is named', async () => {
  const { api } = await start();
  await api.patch('/api/calibration/learning', { learn_segments: true });
  await ask(api, '/api/feedback/batch', Array(5).fill(falsePositive(75, { camera_id: 'porch' })));
  const ways = [
    () => api.post(ACTIVATE, { version: 2, thresholds: thresholds(30, 55, 90) }),
    () => api.patch('/api/calibration', { medium_threshold: 56 }),
    () =>
      api.put('/api/settings', {
        calibrations: { default: { thresholds: { medium_threshold: 57 } } },
      }),
  ];
  for (const set of ways) expect(`${(await set()).body.warnings}`).toContain('camera_id "porch"');
  await api.patch('/api/calibration/learning', { learn_segments: false });
  for (const set of ways) expect(`${(await set()).body.warnings}`).not.toContain('porch');
});
