import { expect, test } from 'vitest';
import { seeded } from '../../../src/random.ts';
import { startApp } from '../../support/app.ts';
import { upTo } from '../../support/changes.ts';
import { ask } from '../../support/datasets.ts';

const ALERTING = '/api/calibration/alerting';
const NOW = Date.UTC(2026, 5, 8, 12);
const ago = (minutes) => new Date(NOW - 60_000 * minutes).toISOString();
const start = () => startApp({}, { now: () => NOW });
const preview = async (api, settings) => (await api.post(`${ALERTING}/preview`, settings)).body;

test('a preview counts what the same events get under those settings, and changes nothing', async () => {
  const api = await start();
  const random = seeded('preview');
  const events = upTo(1200).map((i) => ({
    risk_score: Math.floor(100 * random()),
    camera_id: ['porch', 'gate', 'roof'][Math.floor(3 * random())],
    occurred_at: ago(5 * (1200 - i)),
  }));
  const settings = {
    time_zone: 'Asia/Tokyo',
    cooldown_seconds: 1800,
    rules: [
      { when: { camera_id: 'gate' }, hours: '22:00-06:00', mute: true },
      { when: { camera_id: 'porch' }, days: ['sat', 'sun'], adjust: -20 },
    ],
  };
  await api.put(`${ALERTING}?user_id=real`, settings);
  for (const query of ['', '?user_id=real'])
    await api.patch(`/api/calibration/segments/roof${query}`, { medium_threshold: 80 });
  await ask(api, '/api/events/batch', { events });
  const { results } = await ask(api, '/api/events/batch?user_id=real', { events });
  const counted = (isOne) => results.filter(isOne).length;

  expect((await preview(api, settings)).proposed).toMatchObject({
    alerts: counted(({ alert }) => alert),
    notified: counted(({ notify }) => notify),
    repeats: counted(({ repeat_of }) => repeat_of),
    muted: counted(({ muted_by }) => muted_by),
    rules: [
      { alerts_added: 0, alerts_silenced: counted(({ muted_by }) => muted_by) },
      {
        alerts_added: counted((one) => one.adjusted_by && one.alert && one.risk_score < 60),
        alerts_silenced: 0,
      },
    ],
  });
  expect((await api.get(ALERTING)).body).toMatchObject({ cooldown_seconds: 0, rules: [] });
});

test('it looks back one week, and tells which reported threats would have gone unheard', async () => {
  const api = await start();
  await api.patch('/api/calibration/learning', { strategy: 'off' });
  for (const [minutes, camera_id, risk_score, threat] of [
    [7 * 1440 + 1, 'porch', 70, true],
    [-5, 'porch', 70, true],
    [60, 'porch', 70, false],
    [59, 'porch', 70, true],
    [50, 'gate', 70, true],
    [40, 'roof', 70, true],
    [30, 'roof', 10, true],
  ])
    await api.post('/api/feedback', { camera_id, risk_score, threat, occurred_at: ago(minutes) });
  await api.post(`${ALERTING}/snooze`, { minutes: 60 });
  const rules = [
    { when: { camera_id: 'gate' }, mute: true, until: ago(-1) },
    { when: { camera_id: 'roof' }, adjust: 11 },
  ];
  expect(await preview(api, { cooldown_seconds: 120, rules })).toEqual({
    from: ago(7 * 1440),
    to: ago(0),
    events: 5,
    current: expect.objectContaining({ alerts: 4, notified: 4, rules: [] }),
    proposed: {
      alerts: 3,
      notified: 1,
      repeats: 1,
      muted: 1,
      reported: { false_alarms_notified: 1, threats_silenced: 3 },
      rules: Array(2).fill({ alerts_added: 0, alerts_silenced: 1 }),
    },
    warnings: [],
  });
});

test('it refuses and warns as a change would', async () => {
  const api = await start();
  await api.post('/api/events', { risk_score: 70, camera_id: 'porch' });
  expect((await api.post(`${ALERTING}/preview`, { time_zone: 'Mars' })).status).toBe(422);
  expect((await preview(api, { rules: [{ when: { cam: 1 }, mute: true }] })).warnings).toEqual([
    'No event so far has a segment named "cam"',
  ]);
});

test('a week of over 50,000 events is cut short, and says so', { timeout: 120_000 }, async () => {
  const api = await start();
  const events = Array(10_000).fill({ risk_score: 70, occurred_at: ago(1) });
  await api.post('/api/events', { risk_score: 70, occurred_at: ago(2) });
  for (const _ of upTo(5))
    await api.app.inject({ method: 'POST', url: '/api/events/batch', payload: events });
  expect(await preview(api)).toMatchObject({
    from: ago(1),
    events: 50_000,
    warnings: [expect.stringContaining('Only the latest 50,000 events')],
  });
});
