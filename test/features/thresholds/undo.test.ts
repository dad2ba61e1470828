import { describe, expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import { cuts, falsePositive, miss } from '../../support/client.ts';
import { ask } from '../../support/datasets.ts';
import { LEARNING, startLearning } from '../../support/learning.ts';

const say = (api, feedback) => ask(api, '/api/feedback', { event_id: 1, ...feedback });
const now = async (api) => cuts((await api.get('/api/calibration')).body);
async function withdraw(api, query = '', id = 1) {
  expect((await api.delete(`/api/feedback/event/${id}${query}`)).status).toBe(204);
}
const undo = (api, id = 1) => withdraw(api, '?undo=true', id);

describe('an event moves the thresholds once', () => {
  test('however often its feedback is withdrawn and given again', async () => {
    let api = await startApp();
    for (let i = 0; i < 6; i++) {
      await say(api, falsePositive(62));
      await withdraw(api);
      if (i === 2) api = await api.restart();
    }
    expect(await now(api)).toEqual([34, 64, 89]);
    expect(await api.list('/api/calibration/history')).toHaveLength(2);
  });

  test('so a miss that turns out to be correct leaves them where they were', async () => {
    const api = await startApp();
    await say(api, miss(55));
    await withdraw(api);
    expect(await now(api)).toEqual([25, 55, 80]);
    const { adjustment } = await say(api, { feedback_type: 'correct' });
    expect([cuts(adjustment.before), cuts(adjustment.after)]).toEqual([
      [25, 55, 80],
      [30, 60, 85],
    ]);
    expect(adjustment.reason).toContain('taken back');

    await withdraw(api);
    await say(api, { feedback_type: 'correct' });
    expect(await now(api)).toEqual([30, 60, 85]);
  });

  test('also under evidence', async () => {
    const api = await startLearning({ strategy: 'evidence' });
    await ask(api, '/api/feedback/batch', { feedback: Array(8).fill(falsePositive(90)) });
    const before = await now(api);
    // After a withdrawal the targets are fitted anew, which the first report may not have done.
    await say(api, falsePositive(90));
    await undo(api);
    const once = cuts((await say(api, falsePositive(90))).calibration);
    expect(once).not.toEqual(before);
    for (let i = 0; i < 6; i++) {
      await withdraw(api);
      await say(api, falsePositive(90));
    }
    expect(await now(api)).toEqual(once);
    await undo(api);
    expect(await now(api)).toEqual(before);
  });

  test('and under off its earlier move waits to be undone', async () => {
    const api = await startApp();
    await say(api, falsePositive(62));
    await withdraw(api);
    await api.patch(LEARNING, { strategy: 'off' });
    expect(cuts((await say(api, miss(62))).calibration)).toEqual([34, 64, 89]);
    await undo(api);
    expect(await now(api)).toEqual([30, 60, 85]);
  });
});

describe('undo', () => {
  test('takes the move back, in the history, and only once', async () => {
    const api = await startApp();
    await say(api, falsePositive(62));
    await undo(api);
    expect(await now(api)).toEqual([30, 60, 85]);
    expect((await api.list('/api/calibration/history'))[0]).toMatchObject({
      cause: 'undo',
      event_id: 1,
    });
    await say(api, falsePositive(62));
    expect(await now(api)).toEqual([34, 64, 89]);
  });

  test('keeps later moves, with their fractions', async () => {
    const api = await startApp();
    await say(api, falsePositive(66));
    await say(api, falsePositive(76, { event_id: 2 }));
    await undo(api);
    expect(await now(api)).toEqual([32, 62, 87]);
    await say(api, falsePositive(99, { event_id: 3 }));
    expect(await now(api)).toEqual([33, 63, 88]);
  });

  test('stays within max_drift', async () => {
    const api = await startApp();
    await say(api, falsePositive(62));
    await ask(api, '/api/feedback/batch', { feedback: Array(10).fill(miss(50)) });
    await undo(api);
    expect(await now(api)).toEqual([10, 40, 65]);
  });

  test.each([
    ['PATCH', '', { medium_threshold: 70 }, [34, 70, 89]],
    ['PATCH', '', { medium_threshold: 64 }, [34, 64, 89]],
    ['POST', '/reset', undefined, [30, 60, 85]],
    ['POST', '/rollback', { version: 1 }, [30, 60, 85]],
    ['PATCH', '', { decay_factor: 0.2 }, [30, 60, 85]],
  ])('after %s %s %j gives %j', async (method, path, body, expected) => {
    const api = await startApp({}, { now: () => 0 });
    await say(api, falsePositive(62));
    await api.send(method, `/api/calibration${path}`, body);
    await undo(api);
    expect(await now(api)).toEqual(expected);
  });

  test('of a move made after a setting by hand works, and an earlier one is not replaced', async () => {
    const api = await startApp({}, { now: () => 0 });
    await say(api, falsePositive(80));
    await withdraw(api);
    await api.patch('/api/calibration', {
      low_threshold: 20,
      medium_threshold: 50,
      high_threshold: 90,
    });
    expect(cuts((await say(api, falsePositive(80))).calibration)).toEqual([22, 52, 92]);
    await undo(api);
    expect(await now(api)).toEqual([20, 50, 90]);
  });
});

test.each([
  [falsePositive(5), 'false_positive_count', /already low/],
  [miss(95), 'missed_threat_count', /already critical/],
])('%j is counted, and moves nothing', async (feedback, count, reason) => {
  const { calibration, adjustment } = await say(await startApp(), feedback);
  expect([cuts(calibration), calibration[count]]).toEqual([[30, 60, 85], 1]);
  expect(adjustment.reason).toMatch(reason);
});
