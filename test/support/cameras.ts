import { DAY_MS } from '../../src/domain/shared/time.ts';
import { seeded } from '../../src/random.ts';
import { upTo } from './changes.ts';
import { cuts, falsePositive } from './client.ts';
import { ask } from './datasets.ts';

/** Synthetic cameras, for the tests of the console. */

export const saved = async (api, path = '') =>
  cuts((await api.get(`/api/calibration${path}`)).body);
export const learningOf = async (api) => (await api.get('/api/calibration/learning')).body;
export const setLearning = (api, settings) => api.patch('/api/calibration/learning', settings);
export const post = (api, events, query = '') => ask(api, `/api/events/batch${query}`, { events });

/** Forty false alarms at 65 in the garden, and forty threats at 90 at the gate, under 30/60/85. */
export async function addEvidence(api) {
  await setLearning(api, { strategy: 'off' });
  const feedback = [
    falsePositive(65, { camera_id: 'garden' }),
    { feedback_type: 'correct', risk_score: 90, camera_id: 'gate' },
  ];
  await ask(api, '/api/feedback/batch', { feedback: Array(40).fill(feedback).flat() });
}

/** A hundred events on each of some days, a score being its chance of a threat. All mistakes are reported. */
export async function addDays(api, days = 10) {
  const random = seeded('days');
  for (const day of upTo(days).reverse()) {
    const events = upTo(100).map((i) => ({
      risk_score: Math.floor(100 * random()),
      camera_id: ['porch', 'gate', 'roof'][i % 3],
      occurred_at: Date.now() - day * DAY_MS,
    }));
    const feedback = (await post(api, events)).results.flatMap(({ event_id, risk_score, alert }) =>
      100 * random() < risk_score === alert ? [] : { event_id, threat: !alert },
    );
    await ask(api, '/api/feedback/batch', { feedback });
  }
}
