import { expect, test } from 'vitest';
import { synthetic } from '../../../bench/support/streams.ts';
import { truthAbout } from '../../../src/domain/thresholds/feedback.ts';
import { seeded } from '../../../src/random.ts';
import { startApp } from '../../support/app.ts';
import { falsePositive } from '../../support/client.ts';
import { ask } from '../../support/datasets.ts';
import { LEARNING, startLearning } from '../../support/learning.ts';

const get = async (api, path) => (await api.get(`/api/${path}`)).body;

// Even odds lie at 100 × √0.5, which is 71.
const STREAM = synthetic(2, 4000);
const mistakesAt = (line) => ({
  false_alarms: STREAM.filter(({ score, threat }) => score >= line && !threat).length,
  misses: STREAM.filter(({ score, threat }) => score < line && threat).length,
});

/** The stream under a fixed line, with a share of each kind of mistake reported. */
async function startAt(line, falseAlarms, misses) {
  const api = await startLearning({ strategy: 'off' });
  await api.patch('/api/calibration', {
    low_threshold: 10,
    medium_threshold: line,
    high_threshold: 99,
  });
  const events = STREAM.map(({ score }, event_id) => ({
    event_id,
    risk_score: score,
    camera_id: `c${event_id % 2}`,
  }));
  await api.app.inject({ method: 'POST', url: '/api/events/batch', payload: { events } });
  const random = seeded('reports');
  const feedback = STREAM.flatMap(({ score, threat }, event_id) =>
    score >= line !== threat && random() < (threat ? misses : falseAlarms)
      ? { event_id, feedback_type: truthAbout({ alert: !threat, threat }) }
      : [],
  );
  await api.app.inject({ method: 'POST', url: '/api/feedback/batch', payload: { feedback } });
  return api;
}

function expectToHold({ low, high }, truth) {
  expect([low <= truth, truth <= high, high - low < truth]).toEqual([true, true, true]);
}

test('every report gives one estimate, whose interval holds the truth', async () => {
  const api = await startAt(60, 0.6, 0.6);
  const { current, proposed } = await ask(api, '/api/calibration/preview', {
    medium_threshold: 45,
  });
  for (const kind of ['false_alarms', 'misses']) {
    expectToHold(current.estimated[kind], mistakesAt(60)[kind]);
    expectToHold(proposed.estimated[kind], mistakesAt(45)[kind]);
  }
  const advised = (await get(api, 'calibration/recommendation')).preview.current;
  expect([advised.estimated, (await get(api, 'monitoring/rates')).estimated]).toEqual(
    Array(2).fill(current.estimated),
  );
  expect(advised.estimated_misses).toBe(current.estimated.misses.value);
  const { actual, baseline } = await get(api, 'calibration/impact?against=45');
  expect([actual, baseline]).toMatchObject([current.estimated, proposed.estimated]);
  const { items } = await get(api, 'calibration/segments');
  const total = items[0].estimated.misses.value + items[1].estimated.misses.value;
  expect(Math.abs(total - current.estimated.misses.value)).toBeLessThanOrEqual(1);
});

const estimatesIn = async (api) =>
  Object.fromEntries(
    (await get(api, 'calibration/segments')).items.map((one) => [one.value, one.estimated]),
  );

test('a camera with few reports keeps its estimate when it is set by hand', async () => {
  const api = await startAt(60, 0.6, 0.6);
  const events = STREAM.map(({ score }) => ({ risk_score: score, camera_id: 'door' }));
  await ask(api, '/api/events/batch', { events });
  await ask(api, '/api/feedback', { risk_score: 55, camera_id: 'door', threat: true });
  const { door } = await estimatesIn(api);
  await api.put('/api/calibration/segments/door', { medium_threshold: 61 });
  expect(await estimatesIn(api)).toMatchObject({ door });
});

test('a noisy camera that is set by hand is estimated apart, from its own reports', async () => {
  const api = await startAt(60, 0.6, 0.6);
  const alone = await estimatesIn(api);
  // One in ten is a threat, whatever its score.
  const noise = STREAM.slice(0, 2000).map(({ score }, i) => ({
    event_id: `n${i}`,
    score,
    threat: i % 10 === 0,
  }));
  await ask(api, '/api/events/batch', {
    events: noise.map(({ event_id, score }) => ({
      event_id,
      risk_score: score,
      camera_id: 'noisy',
    })),
  });
  const random = seeded('noise');
  await ask(api, '/api/feedback/batch', {
    feedback: noise
      .filter(({ score, threat }) => score >= 60 !== threat && random() < 0.6)
      .map(({ event_id, threat }) => ({ event_id, threat })),
  });
  await api.put('/api/calibration/segments/noisy', { medium_threshold: 90, high_threshold: 99 });
  const { noisy, ...others } = await estimatesIn(api);
  expect(others).toEqual(alone);
  const truly = noise.filter(({ score, threat }) => score >= 60 && !threat).length;
  expect(Math.abs(noisy.false_alarms.value - truly)).toBeLessThan(truly / 10);

  const { actual, segments } = await get(api, 'calibration/impact');
  expect(segments.find(({ value }) => value === 'noisy').actual).toMatchObject(noisy);
  const total = [noisy, alone.c0, alone.c1].reduce((sum, one) => sum + one.false_alarms.value, 0);
  expect(Math.abs(actual.false_alarms.value - total)).toBeLessThanOrEqual(2);
  expect(actual).toMatchObject((await get(api, 'monitoring/rates')).estimated);
  expect((await get(api, 'calibration/recommendation')).preview.current.estimated).toEqual(
    (await ask(api, '/api/calibration/preview', {})).current.estimated,
  );
});

test('setting every camera by hand leaves the estimates of the past as they were', async () => {
  const api = await startAt(60, 0.6, 0.6);
  const { estimated } = await get(api, 'monitoring/rates');
  for (const camera of ['c0', 'c1'])
    await api.put(`/api/calibration/segments/${camera}`, { medium_threshold: 70 });
  expect(estimated.misses.value).toBeGreaterThan(0);
  expect((await get(api, 'monitoring/rates')).estimated).toEqual(estimated);
});

test('with no feedback, nothing is reported and the rest is unknown', async () => {
  const { proposed } = await ask(await startAt(60, 0, 0), '/api/calibration/preview', {
    medium_threshold: 77,
  });
  expect(proposed).toMatchObject({
    reported: { false_alarms: 0, misses: 0 },
    estimated: {
      false_alarms: null,
      misses: null,
      reason: expect.stringContaining('No event has feedback'),
    },
  });
});

test('where only false alarms are reported, misses are null with a warning, and the verdict is unclear', async () => {
  const api = await startAt(80, 0.7, 0);
  const unknown = expect.arrayContaining([expect.stringContaining('Misses cannot be known')]);
  const estimated = { false_alarms: { value: expect.any(Number) }, misses: null };
  expect(await get(api, 'monitoring/rates')).toMatchObject({ estimated, warnings: unknown });
  expect(await get(api, 'calibration/segments')).toMatchObject({
    items: [{ estimated }, { estimated }],
    warnings: unknown,
  });
  expect(await ask(api, '/api/calibration/preview', {})).toMatchObject({
    current: { estimated },
    warnings: unknown,
  });
  expect(await get(api, 'calibration/impact?against=60')).toMatchObject({
    verdict: 'unclear',
    actual: { misses: null, cost: null },
    to_settle: expect.stringContaining('audit'),
  });
  await api.patch(LEARNING, { miss_reports: 'yes' });
  expect((await get(api, 'monitoring/rates')).estimated.misses).not.toBeNull();
});

test.each([
  [
    71,
    30,
    'helped',
    /^The thresholds used at the time did better than a fixed alert line of 30: their mistakes cost/,
  ],
  [
    30,
    71,
    'hurt',
    /^The thresholds used at the time did worse than a fixed alert line of 71: their mistakes cost/,
  ],
  [71, 71, 'unclear', /^No event was judged otherwise/],
])('the impact of a line at %d against %d is: %s', async (line, against, verdict, summary) => {
  const impact = await get(await startAt(line, 0.9, 0.9), `calibration/impact?against=${against}`);
  const alertsAt = (at) => STREAM.filter(({ score }) => score >= at).length;
  expect(impact).toMatchObject({
    verdict,
    summary: expect.stringMatching(summary),
    actual: { alerts: alertsAt(line) },
    baseline: { alerts: alertsAt(against) },
    segments: [{ verdict }, { verdict }],
  });
});

test("by default the baseline is each line as it was last set by hand, a segment's too", async () => {
  const api = await startApp();
  await api.put('/api/calibration/segments/gate', { medium_threshold: 80 });
  await ask(api, '/api/feedback', falsePositive(60));
  await ask(api, '/api/events/batch', {
    events: ['gate', 'porch'].map((camera_id) => ({ risk_score: 62, camera_id })),
  });
  expect(await get(api, 'calibration/impact')).toMatchObject({
    against: 60,
    actual: { alerts: 1 },
    baseline: { alerts: 2 },
    segments: [
      { value: 'gate', against: 80, changed: 0 },
      { value: 'porch', against: 60, changed: 1 },
    ],
  });
});

test('each report that widens a range to whole UTC days says so', async () => {
  const api = await startApp();
  const times = ['14T20', '15T01', '15T09', '15T15', '15T23', '16T07'];
  const events = times.map((time) => ({
    risk_score: 70,
    camera_id: 'a',
    occurred_at: `2026-01-${time}:00:00-08:00`,
  }));
  await ask(api, '/api/events/batch', { events });
  const range = '?from=2026-01-15T00:00:00-08:00&to=2026-01-15T23:59:59-08:00';
  expect(await api.list(`/api/events${range}`)).toHaveLength(4);
  const widened = expect.stringContaining(
    'from the start of 2026-01-15, and to the end of 2026-01-16',
  );
  const reports =
    'monitoring/rates monitoring/drift calibration/segments calibration/recommendation calibration/impact events/histogram';
  for (const path of reports.split(' ')) {
    expect((await get(api, path + range)).warnings, path).toContainEqual(widened);
    expect(`${(await get(api, `${path}?from=2026-01-15&to=2026-01-15`)).warnings}`).not.toContain(
      'widened',
    );
  }
  expect((await ask(api, `/api/calibration/preview${range}`, {})).warnings).toContainEqual(widened);
});

test('a camera that feedback adds is in the list of events as in that of segments', async () => {
  const api = await startApp();
  await ask(api, '/api/events/batch', {
    events: [
      { event_id: 1, risk_score: 70 },
      { event_id: 2, risk_score: 70, camera_id: 'porch' },
      { risk_score: 70 },
    ],
  });
  await ask(api, '/api/feedback', falsePositive(70, { event_id: 1, camera_id: 'porch' }));
  expect((await get(api, 'calibration/segments')).items).toMatchObject([
    { value: 'porch', events: 2 },
  ]);
  expect(await api.list('/api/events?camera_id=porch&limit=1')).toMatchObject([
    { event_id: 2 },
    { event_id: 1 },
  ]);
  await api.delete('/api/feedback/event/1');
  expect(await api.list('/api/events?camera_id=porch')).toHaveLength(1);
});

test.each([{ camera_id: ' porch ' }, { segment: { zone: 'porch\n' } }])(
  '%j gets a warning',
  async (place) => {
    const { warnings } = await ask(await startApp(), '/api/events', { risk_score: 1, ...place });
    expect(warnings).toEqual([expect.stringMatching(/has spaces round it.*than "porch"/)]);
  },
);
