import { DAY_MS, formatTime } from '../domain/shared/time.ts';
import { logistic } from '../domain/stats/logistic.ts';
import type { EventView } from '../features/thresholds/events/views.ts';
import { normal } from '../random.ts';
import { type Camera, pictureUrl } from './pictures.ts';
import { pick, type Stage } from './stage.ts';

const DAYS = 35;
const VISITS_A_DAY = 160;
const CAMERAS: readonly Camera[] = ['porch', 'garage', 'garden', 'lobby', 'gate', 'shed'];

/** The garden's benign events score high, as branches move in the wind. */
const NOISY = { camera: 'garden', lift: 1.3 };
/** The garage has had a new model for some days, which scores everything lower. */
const UPDATED = { camera: 'garage', days: 6, lift: -1.1 };
/** The shed's camera has been dead for some days. */
const DEAD = { camera: 'shed', days: 5 };
/** A person is seen up to so many times, some seconds apart. */
const SIGHTINGS = { most: 3, apartMs: 15_000 };
/** The share of mistakes that get reported, and of right alerts that get confirmed. */
const DILIGENCE = { mistakes: 0.6, confirmations: 0.15 };

const ALERTING = {
  cooldown_seconds: 120,
  rules: [
    {
      name: 'office hours',
      when: { camera_id: 'lobby' },
      hours: '08:00-18:00',
      days: ['mon', 'tue', 'wed', 'thu', 'fri'],
      mute: true,
    },
  ],
};

/** The events of the day that ends at `end`, oldest first, each with whether it is a threat. */
function eventsOf(stage: Stage, daysAgo: number, end: number) {
  const { random } = stage;
  const working = CAMERAS.filter((camera) => camera !== DEAD.camera || daysAgo >= DEAD.days);
  return Array.from({ length: VISITS_A_DAY }, (_, visit) => {
    const [camera_id, isThreat] = [pick(stage, working), random() < 0.2];
    const thing = isThreat ? 'person' : camera_id === NOISY.camera ? 'bush' : 'cat';
    const isUpdated = camera_id === UPDATED.camera && daysAgo < UPDATED.days;
    const lift = (thing === 'bush' ? NOISY.lift : 0) + (isUpdated ? UPDATED.lift : 0);
    const signal = 0.7 * normal(random) + (isThreat ? 0.8 : -1.3) + lift;
    const start = end - DAY_MS * (1 - visit / VISITS_A_DAY);
    const sightings = isThreat ? 1 + Math.floor(SIGHTINGS.most * random()) : 1;
    return Array.from({ length: sightings }, (_, i) => {
      const number = (DAYS - daysAgo) * 1000 + SIGHTINGS.most * visit + i;
      const event = {
        event_id: `synthetic-${number}`,
        risk_score: Math.round(1000 * logistic(signal + 0.15 * normal(random))) / 10,
        camera_id,
        occurred_at: formatTime(Math.round(start + i * SIGHTINGS.apartMs)),
        metadata: {
          model: isUpdated ? 'v2' : 'v1',
          image_url: pictureUrl(camera_id, thing, number),
        },
      };
      return { event, isThreat };
    });
  }).flat();
}

/**
 * Synthetic cameras: a noisy one, one whose model changes and one that dies. The alert line starts too
 * high, and reviewers skip things and are a day behind. The week before is kept as a file of history.
 */
export async function playCameras(stage: Stage): Promise<void> {
  const { random, call } = stage;
  const rows = Array.from({ length: 7 }, (_, i) => DAYS + 6 - i)
    .flatMap((daysAgo) => eventsOf(stage, daysAgo, stage.goTo(daysAgo)))
    .map(({ event: { risk_score, camera_id, occurred_at }, isThreat }) => ({
      risk_score,
      camera_id,
      occurred_at,
      label: Number(isThreat),
    }));
  await call('PUT', '/api/datasets/synthetic-camera-history', rows);
  await call('PATCH', '/api/calibration', { medium_threshold: 70 });
  await call('PATCH', '/api/calibration/learning', {
    strategy: 'evidence',
    audit_rate: 0.03,
    miss_cost: 3,
    max_line: 80,
  });
  await call('PUT', '/api/calibration/alerting', ALERTING);

  for (let daysAgo = DAYS - 1; daysAgo >= 0; daysAgo--) {
    const day = eventsOf(stage, daysAgo, stage.goTo(daysAgo));
    const { results } = await call<{ results: EventView[] }>('POST', '/api/events/batch', {
      events: day.map(({ event }) => event),
    });
    if (daysAgo === 0) break;

    const feedback = results.flatMap(({ event_id, alert, notify, review }, i) => {
      const threat = day[i]?.isThreat;
      const chance =
        alert !== threat ? DILIGENCE.mistakes : Number(alert) * DILIGENCE.confirmations;
      return review || (alert === notify && random() < chance) ? { event_id, threat } : [];
    });
    await call('POST', '/api/feedback/batch', { feedback });
  }
  await call('POST', '/api/calibration/alerting/snooze', {
    when: { camera_id: NOISY.camera },
    minutes: 120,
  });
}
