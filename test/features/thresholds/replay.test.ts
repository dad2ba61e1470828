import { expect, test } from 'vitest';
import { hasData, readRows } from '../../../bench/support/data.ts';
import { cuts } from '../../support/client.ts';
import { tempDatabase } from '../../support/databases.ts';
import { startProcess } from '../../support/process.ts';

/**
 * The decay rule worked out apart from the product, in whole tenths of a point, which is exact for
 * whole scores and a decay factor of 0.1. Each threshold's band of ±20 points is in order with its
 * neighbours' wherever this stream takes them, as the test checks.
 */
function reference(days) {
  let tenths = [300, 600, 850];
  const published = () => tenths.map((value) => Math.floor((value + 5) / 10));
  const [least, most] = [
    [100, 400, 650],
    [500, 800, 1000],
  ];
  const versions = [published()];
  const mistakes = days.map(({ score, flare }) => {
    const alert = score >= published()[1];
    if (alert === flare) return undefined;
    const step = alert ? 100 - score : -score;
    tenths = tenths.map((value, i) => Math.min(Math.max(value + step, least[i]), most[i]));
    if (String(published()) !== String(versions.at(-1))) versions.push(published());
    return alert ? 'false_positive' : 'missed_detection';
  });
  return { mistakes, versions };
}

test.skipIf(!hasData)(
  "NOAA's flare forecasts give the same thresholds as a separate calculation",
  async () => {
    const days = readRows('solar_flares.csv').map((row) => ({
      date: row.date,
      score: Math.round(row.NOAA * 100),
      flare: row.label === '1',
    }));
    const { mistakes, versions } = reference(days);
    const count = (type) => mistakes.filter((mistake) => mistake === type).length;
    expect(versions.length).toBeGreaterThan(50);
    expect(versions.every(([low, medium, high]) => low < medium && medium < high)).toBe(true);

    const env = { DATABASE_URL: await tempDatabase() };
    let api = await startProcess(env);
    async function restart() {
      api.child.kill();
      await api.exited;
      api = await startProcess(env);
    }

    for (const [i, { date, score, flare }] of days.entries()) {
      if (i === 200) await restart();
      const event = { event_id: date, risk_score: score, occurred_at: `${date}T00:00:00Z` };
      const { alert } = (await api.post('/api/events', event)).body;
      if (alert === flare) continue;
      await api.post('/api/feedback', {
        event_id: date,
        feedback_type: alert ? 'false_positive' : 'missed_detection',
      });
    }

    async function check() {
      const calibration = (await api.get('/api/calibration')).body;
      expect(cuts(calibration)).toEqual(versions.at(-1));
      expect(calibration.false_positive_count).toBe(count('false_positive'));
      expect(calibration.missed_threat_count).toBe(count('missed_detection'));
      const history = await api.list('/api/calibration/history');
      expect(history.toReversed().map(({ after }) => cuts(after))).toEqual(versions);
      const events = await api.list('/api/events');
      expect(events.toReversed().map(({ feedback }) => feedback?.feedback_type)).toEqual(mistakes);
    }
    await check();
    await restart();
    await check();
  },
);
