import { expect, test } from 'vitest';
import { seeded } from '../../../src/random.ts';
import { run } from '../../../src/store/engine.ts';
import { openEngine } from '../../../src/store/open.ts';
import { startApp } from '../../support/app.ts';
import { changesOf, soon } from '../../support/changes.ts';
import { falsePositive, miss } from '../../support/client.ts';
import { ask } from '../../support/datasets.ts';
import { LEARNING } from '../../support/learning.ts';

const NOW = Date.UTC(2026, 5, 1, 12);
const daysAgo = (days) => new Date(NOW - days * 86_400_000).toISOString();
const start = (now = () => NOW) => startApp({}, { now });
const post = (api, events) => ask(api, '/api/events/batch', { events });
const report = (api, feedback) => ask(api, '/api/feedback/batch', { feedback });

/** Each finding as its code, and any camera. */
async function findingsOf(api) {
  const { status, findings } = (await api.get('/api/calibration/health')).body;
  expect(status).toBe(findings.length > 0 ? 'warning' : 'ok');
  return findings.map(({ code, segment }) => (segment ? `${code} ${segment.camera_id}` : code));
}

/** Ten events a day, on each of the last 35 days that `isOn` allows. */
function daysOf(camera_id, isOn = (_ago) => true, scoreOf = (draw, _ago) => 50 * draw) {
  const random = seeded(camera_id);
  const days = Array.from({ length: 35 }, (_, ago) => ago).filter(isOn);
  return days.flatMap((ago) =>
    Array.from({ length: 10 }, () => ({
      risk_score: scoreOf(random(), ago),
      camera_id,
      occurred_at: daysAgo(ago),
    })),
  );
}

test('a new calibration is well, and so are weekends off and a camera that sees little', async () => {
  const api = await start();
  expect(await findingsOf(api)).toEqual([]);
  await post(api, [
    ...daysOf('a'),
    ...daysOf('office', (ago) => ago % 7 > 2),
    ...daysOf('shed', (ago) => ago % 11 === 10),
  ]);
  expect(await findingsOf(api)).toEqual([]);
});

test.each([
  [{}, 'going_deaf'],
  [{ learn_segments: true }, 'going_deaf porch'],
])(
  'false alarms alone that take the line from 70 to 88 (%j) give %s, until a miss is seen',
  async (settings, finding) => {
    const api = await start();
    await api.patch('/api/calibration', { medium_threshold: 70 });
    await api.patch(LEARNING, settings);
    await report(api, Array(9).fill(falsePositive(80, { camera_id: 'porch' })));
    expect(await findingsOf(api)).toEqual([finding]);
    await report(api, [miss(1, { camera_id: 'porch' })]);
    expect(await findingsOf(api)).toEqual([]);
  },
);

test.each([
  [{ max_line: 65 }, falsePositive],
  [{ min_line: 55 }, miss],
  [{ max_drift: 3 }, falsePositive],
])('a line that %j stops is at_limit', async (limit, feedback) => {
  const api = await start();
  await api.patch(LEARNING, limit);
  await report(api, Array(3).fill(feedback(feedback === miss ? 50 : 70)));
  expect(await findingsOf(api)).toEqual(['at_limit']);
});

test('a line that lies beyond a new max_drift was not stopped by it', async () => {
  const api = await start();
  await report(api, Array(3).fill(falsePositive(70)));
  await api.patch(LEARNING, { max_drift: 3, miss_reports: 'yes' });
  expect(await findingsOf(api)).toEqual([]);
});

test('one of three cameras that stops for eight days is silent, and so is the whole once all stop', async () => {
  let now = NOW;
  const api = await start(() => now);
  await post(api, [...daysOf('a'), ...daysOf('b'), ...daysOf('c', (ago) => ago >= 8)]);
  expect(await findingsOf(api)).toEqual(['silent_segment c']);
  now += 5 * 86_400_000;
  expect(await findingsOf(api)).toEqual(['silent_segment c', 'silent_segment']);
});

test('a run of one score is stuck, unless the detector mostly gives that score', async () => {
  for (const [scoreOf, expected] of [
    [undefined, ['scores_stuck b']],
    [(draw) => (draw < 0.8 ? 0 : 50), []],
  ]) {
    const api = await start();
    await post(api, [...daysOf('a'), ...daysOf('b', undefined, scoreOf)]);
    await post(api, Array(60).fill({ risk_score: 0, camera_id: 'b' }));
    expect((await findingsOf(api)).filter((one) => !one.startsWith('drift'))).toEqual(expected);
  }
});

test('forty single events of 0.60 to 0.99 are unit_scores', async () => {
  const api = await start();
  for (let i = 60; i < 100; i++) await api.post('/api/events', { risk_score: i / 100 });
  expect(await findingsOf(api)).toEqual(['unit_scores']);
});

test('a budget that its limit cannot meet is a finding', async () => {
  const api = await start();
  await api.patch(LEARNING, { strategy: 'budget', alerts_per_day: 2 });
  await post(api, daysOf('a', undefined, (draw) => 85 + 15 * draw).reverse());
  expect(await findingsOf(api)).toEqual(['budget_not_met', 'at_limit']);
});

test.each(['2099-01-01T00:00:00Z', '1970-01-01T00:05:00Z', daysAgo(-1 / 24)])(
  'an event dated %s is a wrong_clock for two days',
  async (occurred_at) => {
    let now = NOW;
    const api = await start(() => now);
    await post(api, [
      { risk_score: 5, camera_id: 'a' },
      { risk_score: 5, camera_id: 'b', occurred_at },
    ]);
    expect(await findingsOf(api)).toEqual(['wrong_clock b']);
    now += 2 * 86_400_000;
    expect(await findingsOf(api)).toEqual([]);
  },
);

test('scores that have shifted are drift', async () => {
  const api = await start();
  await post(api, [
    ...daysOf('a'),
    ...daysOf('b', undefined, (draw, ago) => 50 * draw + (ago < 7 ? 40 : 0)),
  ]);
  expect(await findingsOf(api)).toEqual(['drift b']);
});

test('a finding is a gauge, and is announced once, only to those who name its type', async () => {
  let api = await start();
  await report(api, Array(6).fill(falsePositive(80)));
  const { body } = await api.app.inject('/metrics');
  expect(body).toContain('calibration_health_findings{user_id="default",code="going_deaf"} 1');
  const usual = await changesOf(api);

  const announced = () => changesOf(api, '&type=health.changed');
  api = await api.restart();
  await soon(async () =>
    expect(await announced()).toMatchObject([{ data: { user_id: 'default', code: 'going_deaf' } }]),
  );
  await report(api, Array(9).fill(falsePositive(80)));
  api = await api.restart();
  await soon(async () =>
    expect((await announced()).map(({ data }) => data.code)).toEqual(['going_deaf', 'at_limit']),
  );

  const all = await changesOf(api, '&type=health.changed,calibration.changed');
  expect(all.map(({ id }) => Number(id))).toEqual(all.map((_, i) => i + 1));
  expect(all[usual.length].type).toBe('health.changed');
  expect(await changesOf(api)).toEqual(all.filter(({ type }) => type !== 'health.changed'));

  // A replica of 0.2 hands out this table whole.
  const engine = await openEngine('The test', api.database);
  expect(await run(engine.reader, 'select distinct type from changes')).toEqual([
    ['calibration.changed'],
  ]);
  await engine.close();
});
