import { expect, test } from 'vitest';
import { hasData, readData } from '../../../bench/support/data.ts';
import { fewThreats, frames } from '../../../bench/support/detectors.ts';
import { rareThreats } from '../../../bench/support/streams.ts';
import { bestLine } from '../../../src/domain/thresholds/replay/simulation.ts';
import { seeded } from '../../../src/random.ts';
import { startApp } from '../../support/app.ts';
import { cuts, falsePositive } from '../../support/client.ts';
import { ask, upload } from '../../support/datasets.ts';
import { goalOf, LEARNING, startLearning } from '../../support/learning.ts';

const recommend = async (api) => (await api.get('/api/calibration/recommendation')).body;

/**
 * With 1% threats and a miss_cost of 100, an alert pays where the likelihood ratio exp(3z − 4.5) is
 * 0.99: at z = 1.5, which is a score of 47.
 */
test.each([
  [47, []],
  [
    17,
    [
      expect.stringMatching(/^One-sided/),
      expect.stringMatching(/^The thresholds in force cost clearly more.* at 17,/),
    ],
  ],
  [70, [expect.stringMatching(/^The thresholds in force cost clearly more.* at 70,/)]],
])(
  'with the line at %d and nine mistakes in ten reported, it finds the best line',
  async (line, warnings) => {
    const api = await startLearning({ strategy: 'off', miss_cost: 100 });
    await api.patch('/api/calibration', { low_threshold: 10, medium_threshold: line });
    const [stream, random] = [rareThreats('recommendation', 0.01, 20_000), seeded(1)];
    const isMistake = ({ score, threat }) => score >= line !== threat;
    const isReported = stream.map((one) => isMistake(one) && random() < 0.9);
    const events = stream
      .filter((_, i) => !isReported[i])
      .map(({ score }) => ({ risk_score: score }));
    const feedback = stream
      .filter((_, i) => isReported[i])
      .map(({ score, threat }) => ({
        risk_score: score,
        feedback_type: threat ? 'missed_detection' : 'false_positive',
      }));
    for (const part of [events.slice(0, 10_000), events.slice(10_000)]) {
      await api.app.inject({ method: 'POST', url: '/api/events/batch', payload: { events: part } });
    }
    await api.app.inject({ method: 'POST', url: '/api/feedback/batch', payload: { feedback } });

    const advice = await recommend(api);
    expect(Math.abs(advice.targets.medium_threshold - 47)).toBeLessThanOrEqual(6);
    expect(advice.alert_line_interval.low).toBeLessThanOrEqual(47);
    expect(advice.alert_line_interval.high).toBeGreaterThanOrEqual(47);
    expect(Math.abs(advice.report_rate - 0.9)).toBeLessThan(0.07);
    const falseAlarms = stream.filter((one) => isMistake(one) && !one.threat).length;
    expect(Math.abs(advice.preview.current.estimated_false_alarms / falseAlarms - 1)).toBeLessThan(
      0.08,
    );
    expect(advice.warnings).toEqual(warnings);
  },
);

test('with no feedback it estimates nothing, and keeps the thresholds', async () => {
  const api = await startLearning({ miss_cost: 100 });
  await ask(api, '/api/events/batch', {
    events: Array.from({ length: 500 }, (_, i) => ({ risk_score: i / 5 })),
  });
  expect(await recommend(api)).toMatchObject({
    targets: { low_threshold: 30, medium_threshold: 60, high_threshold: 85 },
    report_rate: null,
    preview: { current: { estimated_false_alarms: null, estimated_misses: null } },
    warnings: [expect.stringMatching(/^Too little evidence/)],
  });
});

test('the curve gives the mistakes of each alert line, and their cost', async () => {
  const api = await startApp();
  const curveOf = async () =>
    (await api.get('/api/calibration/recommendation?curve=true')).body.curve;
  await api.patch('/api/calibration/learning', { strategy: 'off', miss_cost: 3 });
  expect(await curveOf()).toEqual([]);
  const feedback = [
    { feedback_type: 'false_positive', risk_score: 70 },
    { feedback_type: 'missed_detection', risk_score: 40 },
  ];
  await api.post('/api/feedback/batch', { feedback });
  const curve = await curveOf();
  expect(
    [40, 41, 70, 71].map((line) => curve.find((one) => one.medium_threshold === line).cost),
  ).toEqual([1, 4, 4, 3]);
});

test.each(
  [1, 5].flatMap((daily) =>
    [false, true].flatMap((isConfirmed) =>
      ['evidence', 'off'].map((one) => [daily, isConfirmed, one]),
    ),
  ),
)(
  '%d false alarms a day at 95 on one camera do not silence another (confirmed: %s; under %s)',
  async (daily, isConfirmed, strategy) => {
    const api = await startLearning({ strategy });
    for (let day = 10; day < 20; day++) {
      const occurred_at = `2026-01-${day}T12:00:00Z`;
      const events = Array.from({ length: 21 }, (_, i) => ({
        risk_score: 5 + 4 * i,
        camera_id: 'yard',
        occurred_at,
      }));
      const { results } = await ask(api, '/api/events/batch', { events });
      const confirmed = results
        .filter(({ alert }) => alert && isConfirmed)
        .map(({ event_id }) => ({ event_id, feedback_type: 'correct' }));
      const onRoad = Array(daily).fill(falsePositive(95, { camera_id: 'road', occurred_at }));
      await ask(api, '/api/feedback/batch', { feedback: [...confirmed, ...onRoad] });
    }
    const { targets, warnings } = await recommend(api);
    expect(warnings).toContainEqual(expect.stringContaining('come from camera_id "road"'));
    await api.patch(LEARNING, { strategy: 'evidence' });
    for (const [, line, high] of [cuts(targets), await goalOf(api)]) {
      expect([line, high >= 85]).toEqual([60, true]);
    }
  },
);

test.each(['evidence', 'off'])(
  'under %s it says when miss_reports would change the line, and then goes by the answer',
  async (strategy) => {
    const api = await startLearning({ strategy, miss_cost: 8 });
    await api.patch('/api/calibration', { decay_factor: 0 });
    const [stream, random] = [fewThreats('few', 5000), seeded(1)];
    const events = stream.map(({ score }, event_id) => ({ event_id, risk_score: score }));
    await ask(api, '/api/events/batch', { events });
    const feedback = events
      .filter(({ risk_score }, i) => risk_score >= 60 && !stream[i].threat && random() < 0.6)
      .map((event) => ({ ...event, feedback_type: 'false_positive' }));
    await ask(api, '/api/feedback/batch', { feedback });

    const question = /belongs at (\d+); if not, at (\d+)\. Set miss_reports/;
    const [, yes, no] = question.exec(`${(await recommend(api)).warnings}`).map(Number);
    expect(yes).toBeGreaterThan(no);
    for (const [miss_reports, line] of Object.entries({ yes, no })) {
      await api.patch(LEARNING, { miss_reports });
      const { targets, warnings } = await recommend(api);
      expect([targets.medium_threshold, question.test(`${warnings}`)]).toEqual([line, false]);
    }
  },
);

test.skipIf(!hasData)(
  'targets that would have cost more than the line in force get a warning, with the cheapest line',
  async () => {
    const api = await startApp();
    await upload(api, 'frames', readData('road_users_by_frame.csv'));
    await ask(api, '/api/events/import', { dataset: 'frames' });
    const costAt = (line) =>
      frames().filter(({ score, threat }) => score >= line !== threat).length;
    const { targets, warnings } = await recommend(api);
    expect(costAt(targets.medium_threshold)).toBeGreaterThan(costAt(60));
    expect(warnings).toContainEqual(
      expect.stringContaining(
        `cheapest alert line on these events is ${bestLine(frames(), 1).line}`,
      ),
    );
  },
);
