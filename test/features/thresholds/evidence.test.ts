import { describe, expect, test } from 'vitest';
import { simulate, sources, synthetic, truthAbout } from '../../../bench/support/simulation.ts';
import { seeded } from '../../../src/demo/random.ts';
import { startApp } from '../../support/app.ts';
import { cuts, falsePositive, miss, thresholds } from '../../support/client.ts';

const LEARNING = '/api/calibration/learning';

async function startWith(settings, parts = {}) {
  const api = await startApp({}, parts);
  await api.patch(LEARNING, settings);
  return api;
}

/** Where the learner is steering, as a feedback that is then withdrawn reports it. */
async function goalOf(api) {
  const { event_id, adjustment } = (
    await api.post('/api/feedback', { feedback_type: 'correct', risk_score: 0 })
  ).body;
  await api.delete(`/api/feedback/event/${event_id}`);
  return /points to (\S+),/.exec(adjustment.reason)[1];
}

const stream = synthetic(2, 600);
const events = stream.map(({ score }, i) => ({ event_id: i, risk_score: score }));
const mistakes = stream
  .map(({ score, threat }, i) => ({
    event_id: i,
    feedback_type: truthAbout({ alert: score >= 60, threat }),
  }))
  .filter(({ feedback_type }) => feedback_type !== 'correct');

/** The cheapest line on the stream, by trying each. */
function bestLine() {
  const costs = Array.from(
    { length: 101 },
    (_, line) => stream.filter(({ score, threat }) => score >= line !== threat).length,
  );
  return costs.indexOf(Math.min(...costs));
}

test.each([
  [{ miss_cost: 3 }, ({ alert, threat }) => alert !== threat],
  [{ unreviewed: 'unknown', audit_rate: 0.3 }, ({ alert, review }) => alert || review],
])(
  'with %j, HTTP gives the same thresholds as the pure learner, across a restart',
  async (given, isReported) => {
    const [source] = sources().values();
    const cases = [...source, ...source, ...source].slice(0, 1500);
    const settings = { strategy: 'evidence', ...given };
    const expected = simulate(cases, settings, isReported, seeded(1));
    expect(expected.at(-1).learner.calibration.medium_threshold).not.toBe(60);

    let api = await startWith(settings, { random: seeded(1) });
    for (const [i, { score, threat }] of cases.entries()) {
      if (i === 1200) api = await api.restart();
      const { event_id, alert, review } = (await api.post('/api/events', { risk_score: score }))
        .body;
      expect([alert, review]).toEqual([expected[i].alert, expected[i].review]);
      if (!isReported({ alert, threat, review })) continue;
      const { body } = await api.post('/api/feedback', {
        event_id,
        feedback_type: truthAbout({ alert, threat }),
      });
      expect(cuts(body.calibration)).toEqual(cuts(expected[i].learner.calibration));
    }
  },
);

test('each feedback moves the thresholds decay_factor of the way to their targets', async () => {
  const api = await startWith({ strategy: 'off' });
  await api.post('/api/feedback/batch', { feedback: Array(30).fill(falsePositive(79)) });
  await api.patch('/api/calibration', { decay_factor: 0.25 });
  await api.patch(LEARNING, { strategy: 'evidence', max_drift: 0 });
  const { body } = await api.post('/api/feedback', falsePositive(79));
  expect(body.adjustment.reason).toContain('79/80/85');
  expect(cuts(body.calibration)).toEqual([42, 65, 85]);
});

describe('late feedback gives the cheapest line', () => {
  test.each(['before the events', 'between events and feedback', 'after the feedback'])(
    'when evidence is switched on %s',
    async (when) => {
      const api = await startWith({ strategy: 'off' });
      const switchOn = (moment) =>
        when.startsWith(moment) && api.patch(LEARNING, { strategy: 'evidence' });
      await switchOn('before');
      await api.post('/api/events/batch', { events });
      await switchOn('between');
      await api.post('/api/feedback/batch', { feedback: mistakes });
      await switchOn('after');
      expect((await goalOf(api)).split('/')[1]).toBe(String(bestLine()));
    },
  );
});

test.each([
  ['correct', true],
  ['correct', false],
  ['unknown', true],
  ['unknown', false],
])(
  'under unreviewed: %s, withdrawn feedback leaves no evidence (given before the switch: %s)',
  async (unreviewed, isEarly) => {
    const api = await startWith({ strategy: isEarly ? 'off' : 'evidence', unreviewed });
    await api.patch('/api/calibration', { decay_factor: 0 });
    await api.post('/api/feedback/batch', {
      feedback: Array.from({ length: 20 }, (_, event_id) => falsePositive(70, { event_id })),
    });
    await api.patch(LEARNING, { strategy: 'evidence' });
    expect((await goalOf(api)).split('/')[1]).toBe('71');
    for (let id = 0; id < 20; id++) await api.delete(`/api/feedback/event/${id}`);
    expect((await goalOf(api)).split('/')[1]).toBe('60');
  },
);

test('events with no feedback outweigh a report only while they count as correct', async () => {
  const api = await startWith({ strategy: 'evidence' });
  await api.patch('/api/calibration', { decay_factor: 0 });
  await api.post('/api/events/batch', { events: Array(50).fill({ risk_score: 55 }) });
  await api.post('/api/feedback/batch', { feedback: Array(5).fill(miss(55)) });
  expect((await goalOf(api)).split('/')[1]).toBe('60');
  await api.patch(LEARNING, { unreviewed: 'unknown' });
  expect((await goalOf(api)).split('/')[1]).toBe('55');
});

test('a reset restarts the memory, and feedback on older events then counts afresh', async () => {
  const api = await startWith({ strategy: 'evidence' });
  await api.post('/api/events/batch', {
    events: [1, 2, 3].map((event_id) => ({ event_id, risk_score: 65 })),
  });
  await api.post('/api/feedback/batch', {
    feedback: Array.from({ length: 30 }, (_, i) => miss(40, { event_id: `m${i}` })),
  });
  await api.post('/api/calibration/reset');
  await api.delete('/api/feedback/event/m0');
  expect(await goalOf(api)).toBe('30/60/85');
  await api.post('/api/feedback/batch', {
    feedback: [1, 2].map((event_id) => falsePositive(65, { event_id })),
  });
  expect((await goalOf(api)).split('/')[1]).toBe('66');
});

test('switching on starts from the latest days, not from a past that has ended', async () => {
  const api = await startWith({ strategy: 'off' });
  const many = (count, feedback) =>
    api.post('/api/feedback/batch', { feedback: Array(count).fill(feedback) });
  await many(900, miss(40, { occurred_at: '2026-01-01T00:00:00Z' }));
  await many(250, falsePositive(70, { occurred_at: '2026-03-01T00:00:00Z' }));
  await api.patch(LEARNING, { strategy: 'evidence' });
  expect((await goalOf(api)).split('/')[1]).toBe('71');
});

test('audit_rate draws quiet events only, and a retry gets the same answer', async () => {
  const api = await startWith({ audit_rate: 0.2 }, { random: seeded(2) });
  await api.patch('/api/calibration', thresholds(10, 50, 90));
  const batch = {
    events: Array.from({ length: 2000 }, (_, event_id) => ({
      event_id,
      risk_score: event_id % 100,
    })),
  };
  const { results } = (await api.post('/api/events/batch', batch)).body;
  const picks = results.filter(({ review }) => review);
  expect(picks.filter(({ alert }) => alert)).toEqual([]);
  // Three standard deviations of 1,000 draws at 0.2.
  expect(Math.abs(picks.length - 200)).toBeLessThan(38);
  expect((await api.post('/api/events/batch', batch)).body.results).toEqual(results);
  expect(await api.list('/api/events?review=true')).toEqual(picks.toReversed());
});
