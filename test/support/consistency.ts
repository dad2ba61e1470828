import { expect } from 'vitest';
import { cuts, falsePositive, miss } from './client.ts';

/** Feedback that keeps the thresholds moving both ways. */
export const busyFeedback = (id, i) =>
  i % 2 ? falsePositive(75, { event_id: id }) : miss(25, { event_id: id });

/** Checks that rows, counts and history tell one story, and returns the ids that have feedback. */
export async function expectConsistent(api) {
  const calibration = (await api.get('/api/calibration')).body;
  const feedback = await api.list('/api/feedback?limit=1000');
  const history = await api.list('/api/calibration/history?limit=1000');
  const count = (type) => feedback.filter((one) => one.feedback_type === type).length;

  expect(calibration.false_positive_count).toBe(count('false_positive'));
  expect(calibration.missed_threat_count).toBe(count('missed_detection'));
  expect((await api.get('/api/feedback/stats')).body.total_feedback).toBe(feedback.length);
  expect(await api.list('/api/events?limit=1000')).toHaveLength(feedback.length);

  const moves = feedback.filter(
    ({ adjustment }) => `${cuts(adjustment.before)}` !== `${cuts(adjustment.after)}`,
  );
  expect(history.slice(0, -1).map(({ event_id }) => event_id)).toEqual(
    moves.map(({ event_id }) => event_id),
  );
  expect(history.map(({ version }) => version)).toEqual(history.map((_, i) => history.length - i));
  expect(history.slice(0, -1).map(({ before }) => before)).toEqual(
    history.slice(1).map(({ after }) => after),
  );
  expect(cuts(history[0].after)).toEqual(cuts(calibration));
  return feedback.map(({ event_id }) => event_id);
}

/**
 * Posts feedback from 32 clients, and calls `interrupt` once `count` are acknowledged. Each client
 * ends at its first failure, or after 500 requests. Returns the ids that were acknowledged.
 */
export async function feedbackUntil(api, prefix, count, interrupt) {
  const acknowledged = [];
  async function client(name) {
    for (let i = 0; i < 500; i++) {
      const id = `${prefix}-${name}-${i}`;
      const answer = await api.post('/api/feedback', busyFeedback(id, i)).catch(() => undefined);
      if (answer?.status !== 201) return;
      if (acknowledged.push(id) === count) interrupt();
    }
  }
  await Promise.all(Array.from({ length: 32 }, (_, name) => client(name)));
  expect(acknowledged.length).toBeGreaterThanOrEqual(count);
  return acknowledged;
}
