import { expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import { upTo } from '../../support/changes.ts';
import { ask } from '../../support/datasets.ts';
import { LEARNING } from '../../support/learning.ts';

/** Each is named by its score, oldest first. */
const post = (api, scores, more = {}) =>
  ask(api, '/api/events/batch', {
    events: scores.map((risk_score) => ({ event_id: risk_score, risk_score, ...more })),
  });
const queue = async (api, query = '') =>
  (await api.get(`/api/review${query}`)).body.items.map(({ event_id }) => event_id);

test('audit picks lead, then alerts and quiet events take turns, and segments set by hand come last', async () => {
  const api = await startApp();
  await api.patch(LEARNING, { audit_rate: 1, strategy: 'off' });
  await post(api, [5]);
  await api.patch(LEARNING, { audit_rate: 0 });
  await api.patch('/api/calibration/segments/roof', { medium_threshold: 70 });
  await post(api, [61, 59, 90, 75, 20, 62]);
  await post(api, [71], { camera_id: 'roof' });
  await api.post('/api/feedback', { event_id: 62, threat: true });

  expect(await queue(api)).toEqual([5, 75, 20, 90, 59, 61, 71]);
  await api.patch(LEARNING, { unreviewed: 'unknown' });
  expect(await queue(api)).toEqual([5, 61, 59, 75, 20, 90, 71]);
  expect(await queue(api, '?limit=2')).toEqual([5, 61]);
  expect(await queue(api, '?level=high,critical')).toEqual([61, 75, 90, 71]);
  expect(await queue(api, '?camera_id=roof')).toEqual([71]);
});

test('repeats follow their first alert and leave with it, and muted events are left out', async () => {
  const api = await startApp();
  await api.put('/api/calibration/alerting', {
    cooldown_seconds: 600,
    rules: [{ when: { camera_id: 'street' }, mute: true }],
  });
  await post(api, [70, 71, 72], { camera_id: 'porch' });
  await post(api, [80, 10], { camera_id: 'street' });
  await post(api, [30]);
  expect(await queue(api)).toEqual([70, 71, 72, 30]);
  expect(await queue(api, '?limit=1')).toEqual([70, 71, 72]);
  for (const event_id of [70, 72]) {
    await api.post('/api/feedback', { event_id, threat: true });
    expect(await queue(api)).toEqual([30]);
    await api.delete(`/api/feedback/event/${event_id}`);
  }

  const flood = (risk_score) => upTo(600).map(() => ({ risk_score, camera_id: 'street' }));
  await ask(api, '/api/events/batch', { events: [...flood(80), ...flood(10)] });
  expect(await queue(api)).toEqual([70, 30]);
});

test('a rare alert is found behind many quiet events, and a backlog of audits does not hide it', async () => {
  const api = await startApp();
  await api.patch(LEARNING, { audit_rate: 1 });
  await post(api, [90]);
  await ask(api, '/api/events/batch', { events: upTo(1200).map(() => ({ risk_score: 1 })) });
  expect((await queue(api)).indexOf(90)).toBe(10);
});
