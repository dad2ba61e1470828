import { expect } from 'vitest';
import { DAY_MS } from '../../src/domain/shared/time.ts';
import { observe, setThresholds } from '../support/attacks.ts';
import {
  browserTest,
  card,
  click,
  expectAccessible,
  field,
  link,
  openConsole,
  sees,
} from '../support/browser.ts';
import { soon, upTo } from '../support/changes.ts';
import { cuts, falsePositive, miss } from '../support/client.ts';
import { ask } from '../support/datasets.ts';
import { jobTest } from '../support/hands.ts';
import { startProcess } from '../support/process.ts';

const saved = async (api, path = '') => cuts((await api.get(`/api/calibration${path}`)).body);
const learning = async (api) => (await api.get('/api/calibration/learning')).body;
const slider = (page, name) => page.getByRole('slider', { name });

/** Forty false alarms at 65 in the garden, and forty threats at 90 at the gate, under 30/60/85. */
async function addEvidence(api) {
  await api.patch('/api/calibration/learning', { strategy: 'off' });
  const feedback = [
    falsePositive(65, { camera_id: 'garden' }),
    { feedback_type: 'correct', risk_score: 90, camera_id: 'gate' },
  ];
  await ask(api, '/api/feedback/batch', { feedback: Array(40).fill(feedback).flat() });
}

jobTest(
  'the overview shows what needs attention, and keeps up by itself',
  async (api, page, hand) => {
    await sees(page, 'None was found in the last day');
    await sees(page, /^Live$/);
    await setThresholds(api, { type: 'login_attack', tn: 5 });
    await observe(api, [{ type: 'login_attack', client_id: 'bot', values: { A: 50 } }]);
    await sees(card(page, 'New attacks'), 'login attack on shop by bot');

    await addEvidence(api);
    const events = upTo(34).flatMap((day) =>
      upTo(40).map((i) => ({
        camera_id: i % 2 ? 'porch' : 'roof',
        risk_score: i % 2 === 0 && day < 7 ? 55 : i,
        occurred_at: Date.now() - day * DAY_MS,
      })),
    );
    await ask(api, '/api/events/batch', { events });
    await api.patch('/api/calibration', { low_threshold: 31 });
    await sees(card(page, 'Noisiest camera'), '40 alerts in 30 days, 40 of them reported as false');
    await sees(card(page, 'A better alert line'), /^60 → [678]\d$/);
    await sees(card(page, 'Alerts a day'), /^80 since midnight/);

    await page.reload();
    const drift = card(page, 'Drift');
    await sees(drift.getByRole('row').nth(1), 'roof');
    await soon(async () =>
      expect(await drift.locator('desc').textContent()).toMatch(
        /the 28 before: .*last 7 days: .*highest 100.0% at 55/,
      ),
    );
    await hand.press('Show porch');
    await sees(drift, 'camera porch');
    const { segments } = (await api.get('/api/monitoring/drift?segment_by=camera_id')).body;
    expect(segments.filter(({ status }) => status === 'drift')).toMatchObject([{ value: 'roof' }]);
  },
);

jobTest(
  'the noisy camera is found and quietened alone, and learning is switched on',
  async (api, page, hand) => {
    await addEvidence(api);
    await hand.follow('Segments');
    await sees(page.getByRole('row').nth(1), 'garden');
    await hand.follow('garden');
    await soon(async () =>
      expect(await page.locator('desc').first().textContent()).toContain(
        'high: 40 events, with 0 threats',
      ),
    );
    await hand.drag('medium_threshold', 70);
    await sees(page, '−40 from 40');
    await hand.press('Save');
    await sees(page, 'Saved 30 / 70 / 85');
    await hand.follow('← Every camera');
    await sees(page, 'manual');
    await hand.press('Learn for each camera');
    await sees(page, 'Learning for each camera is on');
    expect([await saved(api), await saved(api, '/segments/garden')]).toEqual([
      [30, 60, 85],
      [30, 70, 85],
    ]);
    expect(await learning(api)).toMatchObject({ learn_segments: true });
  },
);

jobTest(
  'thresholds are dragged, kept across views, saved, rolled back and reset, and a strategy is chosen',
  async (api, page, hand) => {
    await addEvidence(api);
    await hand.follow('Thresholds');
    await hand.drag('medium_threshold', 99);
    await sees(slider(page, 'medium_threshold'), '84');
    await hand.drag('medium_threshold', 70);
    await hand.follow('Review');
    await hand.follow('Thresholds');
    await sees(page, 'not saved; in force: 30 / 60 / 85');
    await hand.press('Save');
    await sees(page, 'Saved 30 / 70 / 85');

    await hand.press('Roll back to version 1');
    await hand.confirm('Roll back');
    await sees(slider(page, 'medium_threshold'), '60');
    const {
      targets,
      alert_line_interval: { low, high },
    } = (await api.get('/api/calibration/recommendation')).body;
    await sees(page, `from ${low} to ${high}`);
    await page.getByRole('img', { name: 'The cost of each alert line' }).waitFor();
    await hand.press('Move the lines there');
    await hand.press('Save');
    await sees(page, `Saved ${cuts(targets).join(' / ')}`);

    await hand.use(page.getByRole('radio', { name: 'false alarms only' }));
    await hand.type('Alerts a day', '20');
    await hand.type('Audit rate, 0 to 1', '0.1');
    await hand.type('Decay factor, 0 to 1', '0.25');
    await hand.press('Save learning');
    await sees(page, 'The strategy is budget');
    await hand.press('Reset to defaults');
    await sees(page, 'the decay factor from 0.25 to 0.1');
    await expectAccessible(page);
    await hand.confirm('Cancel');
    expect(await saved(api)).toEqual(cuts(targets));
    await hand.press('Reset to defaults');
    await hand.confirm('Reset');
    await sees(page, 'Reset to the defaults.');
    expect(await saved(api)).toEqual([30, 60, 85]);
    expect(await learning(api)).toMatchObject({
      strategy: 'budget',
      alerts_per_day: 20,
      audit_rate: 0.1,
    });
  },
);

browserTest(
  "a save, reset or rollback over someone else's change is caught, and one over mere counts is not",
  async () => {
    const api = await startProcess();
    await addEvidence(api);
    const page = await openConsole(api, 'thresholds', { expected: [412] });
    await slider(page, 'low_threshold').press('ArrowRight');
    await api.post('/api/feedback', miss(10));
    await click(page, 'Save');
    await sees(page, 'Saved 31 / 60 / 85');

    await slider(page, 'low_threshold').press('ArrowRight');
    await api.patch('/api/calibration', { high_threshold: 95 });
    await sees(page, 'in force: 31 / 60 / 95');
    await page.getByRole('button', { name: 'Save', exact: true }).dblclick({ delay: 150 });
    await sees(page, /Not done.*from 31 \/ 60 \/ 85 to 31 \/ 60 \/ 95/);
    await click(page, 'Save');
    await sees(page, 'Saved 32 / 60 / 85');

    for (const [start, yes, high_threshold] of [
      ['Reset to defaults', 'Reset', 90],
      ['Roll back to version 1', 'Roll back', 91],
    ]) {
      await click(page, start);
      await api.patch('/api/calibration', { high_threshold });
      await click(page.getByRole('dialog'), yes);
      await sees(page, new RegExp(`Not done.*to 32 / 60 / ${high_threshold}`));
      expect(await saved(api)).toEqual([32, 60, high_threshold]);
    }
  },
);

jobTest(
  'a calibration is picked from a list, a view outlasts a reload, and tables are downloaded',
  async (api, page, hand) => {
    const events = upTo(120).map((i) => ({ risk_score: i % 2 ? 70 : 10, camera_id: '=Zürich' }));
    await ask(api, '/api/events/batch?user_id=shop', { events });
    await hand.follow('Review');
    await hand.pick('Calibration', 'shop');
    await hand.pick('Level', 'high');
    await page.reload();
    await sees(card(page, 'The open event'), '70, high');
    expect(await field(page, 'Calibration').inputValue()).toBe('shop');
    const file = await hand.download('Download events as CSV');
    await hand.follow('Segments');
    expect(await hand.download('Download segments as CSV')).toContain(
      "'=Zürich,30,60,85,inherited,120,60,0,0",
    );
    await hand.follow('Overview');
    expect(await hand.download('Download drift as CSV')).toMatch(
      /^\ufeffcamera_id,Status,PSI,Count,Alerts\r\nAll,/,
    );
    expect(file).toBe(
      `\ufeff${(await api.get('/api/events?user_id=shop&level=high&format=csv')).body}`,
    );
  },
);

browserTest(
  'a mistyped user_id creates nothing unasked, and a calibration can be deleted',
  async () => {
    const api = await startProcess();
    const names = async () => (await api.list('/api/calibrations')).map(({ user_id }) => user_id);
    const page = await openConsole(api, '?user_id=shpo#thresholds', { expected: [404] });
    await sees(page, 'No such calibration');
    expect(await names()).toEqual([]);
    await click(page, 'Create it');
    await slider(page, 'low_threshold').waitFor();
    await click(page, 'Delete calibration');
    await click(page, 'Delete it');
    await sees(page, 'Deleted shpo');
    await slider(page, 'low_threshold').waitFor();
    expect(await names()).toEqual(['default']);
  },
);

browserTest('one of 1,000 cameras is found, and none floods the page', async () => {
  const api = await startProcess();
  await ask(api, '/api/events/batch', {
    events: upTo(1000).map((i) => ({ risk_score: 70, camera_id: `cam ${i}` })),
  });
  const page = await openConsole(api, 'overview');
  await page.getByRole('table').waitFor();
  expect(await page.getByRole('row').count()).toBeLessThan(10);
  await link(page, 'Segments').click();
  await sees(page, '1,000 segments');
  expect(await page.getByRole('row').count()).toBe(21);
  await field(page, 'Find').fill('CAM 987');
  await link(page, 'cam 987').click();
  await sees(page, 'Thresholds of the camera cam 987');
});

browserTest(
  'a question ends with its view, and slow work brings back no earlier period',
  async () => {
    const api = await startProcess();
    await api.post('/api/events?user_id=shop', {
      risk_score: 70,
      occurred_at: '2020-01-01T00:00:00Z',
    });
    const page = await openConsole(api, 'thresholds');
    await field(page, 'Calibration').selectOption('shop');
    await sees(page, '1 at these lines');
    await click(page, 'Reset to defaults');
    await sees(page, 'Reset the calibration shop?');
    await page.goBack();
    await page.getByRole('dialog').waitFor({ state: 'detached' });

    await page.goForward();
    await sees(page, '1 at these lines');
    await page.route('**/learning?*', (route) =>
      setTimeout(() => route.continue(), route.request().method() === 'PATCH' ? 800 : 0),
    );
    await click(page, 'Save learning');
    await field(page, 'Period').selectOption('7');
    await sees(page, 'The strategy is decay');
    await sees(page, 'No events to show');
  },
);
