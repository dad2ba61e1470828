import { expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import { cuts, falsePositive } from '../../support/client.ts';

const URL = '/api/calibration/learning';

test('the settings have their defaults, change one at a time and outlast a reset', async () => {
  const api = await startApp();
  expect((await api.get(URL)).body).toEqual({
    strategy: 'decay',
    max_drift: 20,
    miss_cost: 1,
    unreviewed: 'correct',
    audit_rate: 0,
    alerts_per_day: null,
    segment_by: 'camera_id',
    learn_segments: false,
  });
  await api.patch(URL, { max_drift: 5, strategy: null });
  await api.patch(URL, { strategy: 'off' });
  await api.post('/api/calibration/reset');
  expect((await api.get(URL)).body).toMatchObject({ strategy: 'off', max_drift: 5 });
});

test.each([
  [{ max_drift: 101 }, 'max_drift must be between 0 and 100'],
  [{ miss_cost: 0 }, 'miss_cost must be above 0'],
  [{ audit_rate: 5 }, 'audit_rate must be between 0 and 1'],
  [{ strategy: 'magic' }, 'strategy must be one of decay'],
  [{ strategy: 'budget' }, 'alerts_per_day is required with the strategy budget'],
  [{ alerts_per_day: 0 }, 'alerts_per_day must be above 0'],
  [{ segment_by: 'x'.repeat(65) }, 'segment_by must have'],
  [{ drift: 1 }, 'drift is not a known field'],
])('%j is refused', async (update, detail) => {
  const api = await startApp();
  const { status, body } = await api.patch(URL, update);
  expect([status, body.detail]).toEqual([422, expect.stringContaining(detail)]);
});

test('under off, feedback is counted and nothing moves', async () => {
  const api = await startApp();
  await api.patch(URL, { strategy: 'off' });
  const { calibration } = (await api.post('/api/feedback', falsePositive(75))).body;
  expect([...cuts(calibration), calibration.false_positive_count]).toEqual([30, 60, 85, 1]);
});

test('max_drift counts from the last value set by hand', async () => {
  const api = await startApp();
  const push = async () =>
    cuts((await api.post('/api/feedback', falsePositive(40))).body.calibration);
  await api.patch(URL, { max_drift: 5 });
  expect(await push()).toEqual([35, 65, 90]);
  await api.patch('/api/calibration', { medium_threshold: 65 });
  expect(await push()).toEqual([35, 70, 90]);
  await api.patch(URL, { max_drift: 0 });
  expect(await push()).toEqual([35, 70, 90]);
});
