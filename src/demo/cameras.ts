import { logistic } from '../domain/stats/logistic.ts';
import type { EventView } from '../features/thresholds/events/views.ts';
import { normal } from './random.ts';
import { pick, type Stage, timeIn } from './stage.ts';

const DAYS = 30;
const EVENTS_A_DAY = 120;
const CAMERAS = ['porch', 'garage', 'garden', 'lobby'];

/** Synthetic camera events, with their mistakes reported until the last day. */
export async function playCameras(stage: Stage): Promise<void> {
  const { random, call } = stage;
  stage.goTo(DAYS);
  await call('PATCH', '/api/calibration', { decay_factor: 0.02 });
  await call('PATCH', '/api/calibration/learning', { audit_rate: 0.04, miss_cost: 3 });

  for (let daysAgo = DAYS - 1; daysAgo >= 0; daysAgo--) {
    const end = stage.goTo(daysAgo);
    const threats = Array.from({ length: EVENTS_A_DAY }, () => random() < 0.22);
    const events = threats.map((isThreat, i) => ({
      event_id: `synthetic-${(DAYS - daysAgo) * 1000 + i}`,
      risk_score:
        Math.round(1000 * logistic(0.75 * normal(random) + (isThreat ? 1.05 : -0.9))) / 10,
      camera_id: pick(stage, CAMERAS),
      occurred_at: timeIn(end, i, EVENTS_A_DAY),
    }));
    const { results } = await call<{ results: EventView[] }>('POST', '/api/events/batch', {
      events,
    });
    if (daysAgo === 0) return;

    const feedback = results.flatMap(({ event_id, alert, review }, i) => {
      const mistake = alert ? 'false_positive' : 'missed_detection';
      if (alert !== threats[i]) return { event_id, feedback_type: mistake, notes: 'Synthetic' };
      return review ? { event_id, feedback_type: 'correct' } : [];
    });
    await call('POST', '/api/feedback/batch', { feedback });
  }
}
