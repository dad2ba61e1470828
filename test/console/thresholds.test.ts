import { expect } from 'vitest';
import {
  browserTest,
  button,
  card,
  click,
  confirm,
  expectAccessible,
  expectPlainWords,
  field,
  figure,
  isGone,
  link,
  openConsole,
  sees,
} from '../support/browser.ts';
import { addEvidence, learningOf, post, saved } from '../support/cameras.ts';
import { soon, upTo } from '../support/changes.ts';
import { cuts, miss } from '../support/client.ts';
import { ask } from '../support/datasets.ts';
import { jobTest } from '../support/hands.ts';
import { answerLost, failing, lookAgain, silent, slow } from '../support/network.ts';
import { startProcess } from '../support/process.ts';

const slider = (page, name) => page.getByRole('slider', { name });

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
    await sees(page, 'set by hand');
    await hand.press('Learn for each camera');
    await sees(page, 'Learning for each camera is on');
    expect([await saved(api), await saved(api, '/segments/garden')]).toEqual([
      [30, 60, 85],
      [30, 70, 85],
    ]);
    expect(await learningOf(api)).toMatchObject({ learn_segments: true });
  },
);

jobTest(
  'thresholds are dragged, kept across views, saved, rolled back and reset',
  async (api, page, hand) => {
    await addEvidence(api);
    await hand.follow('Thresholds');
    await hand.drag('medium_threshold', 99);
    await sees(slider(page, 'medium_threshold'), '84');
    await hand.drag('medium_threshold', 70);
    await hand.follow('Review');
    await hand.follow('Thresholds');
    await sees(page, 'not saved In force: 30 / 60 / 85');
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

    await api.patch('/api/calibration', { decay_factor: 0.25 });
    await page.reload();
    await hand.press('Reset to defaults');
    await sees(page, 'the decay factor from 0.25 to 0.1');
    await expectAccessible(page);
    await hand.confirm('Cancel');
    expect(await saved(api)).toEqual(cuts(targets));
    await hand.press('Reset to defaults');
    await hand.confirm('Reset');
    await sees(page, 'Reset to the defaults.');
    expect(await saved(api)).toEqual([30, 60, 85]);
  },
  { expected: [412] },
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
    await sees(page, 'In force: 31 / 60 / 95');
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
      await confirm(page, yes);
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
    await hand.use(page.locator('summary'));
    await hand.use(page.getByRole('radio', { name: 'high' }));
    await page.reload();
    await sees(card(page, 'The open event'), '70, high');
    expect(await field(page, 'Calibration').inputValue()).toBe('shop');
    const file = await hand.download('Download all such events, with their verdicts');
    await hand.follow('Segments');
    expect(await hand.download('Download segments as CSV')).toContain(
      "'=Zürich,30,60,85,inherited,120,60,0,0",
    );
    await hand.follow('Overview');
    expect(await hand.download('Download drift as CSV')).toMatch(
      /^\ufeffcamera,Status,PSI,Count,Alerts\r\nAll,/,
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
    await sees(figure(page, 'Alerts'), '1 counted');
    await click(page, 'Reset to defaults');
    await sees(page, 'Reset the calibration shop?');
    await page.goBack();
    await page.getByRole('dialog').waitFor({ state: 'detached' });

    await page.goForward();
    await sees(figure(page, 'Alerts'), '1 counted');
    await slow(page, /PATCH/, 800);
    await field(page, 'Alerts from').fill('65');
    await click(page, 'Save');
    await field(page, 'Period').selectOption('7');
    await sees(page, 'Saved 30 / 65 / 85');
    await sees(page, 'no such events in the last 7 days');
  },
);

browserTest('thresholds can be typed, digit by digit, and only rising ones are saved', async () => {
  const api = await startProcess();
  await addEvidence(api);
  const page = await openConsole(api, 'thresholds');
  await field(page, 'Alerts from').fill('');
  await page.keyboard.type('7');
  await sees(page, 'give three rising whole numbers');
  await sees(figure(page, 'Alerts'), '…');
  expect(await button(page, 'Save').isEnabled()).toBe(false);
  await expectAccessible(page);
  await page.keyboard.type('2');
  await sees(slider(page, 'medium_threshold'), '72');
  await sees(figure(page, 'False alarms'), '0 reported, −40 from 40');

  // The three are judged together, so one may pass another on the way.
  await field(page, 'Alerts from').fill('92');
  await field(page, 'Critical from').fill('95');
  await click(page, 'Save');
  await sees(page, 'Saved 30 / 92 / 95');
  expect(await saved(api)).toEqual([30, 92, 95]);
});

browserTest('a preview that is slow or fails leaves no figures of other lines', async () => {
  const api = await startProcess();
  await addEvidence(api);
  const page = await openConsole(api, 'thresholds', { expected: [500] });
  await sees(figure(page, 'Alerts'), '80 counted');
  const hurry = await slow(page, /preview/, 1500);
  await field(page, 'Alerts from').fill('70');
  expect(await figure(page, 'Alerts').textContent()).toBe('… counted');
  await sees(figure(page, 'Alerts'), '40 counted');

  hurry();
  const mend = await failing(page, /preview/);
  await field(page, 'Alerts from').fill('62');
  await sees(page.getByRole('alert'), 'It broke');
  expect(await page.locator('.figures').count()).toBe(0);
  mend();
  await click(page, 'Try again');
  await sees(figure(page, 'Alerts'), '80 counted');
});

browserTest('a line that is moved during a slow save stays, and can be saved next', async () => {
  const api = await startProcess();
  const page = await openConsole(api, 'thresholds', { expected: [412] });
  await slow(page, /PATCH/, 1000);
  await field(page, 'Alerts from').fill('70');
  await click(page, 'Save');
  await field(page, 'Medium from').fill('35');
  await sees(page, 'not saved In force: 30 / 70 / 85');
  await isGone(page, 'Working…');
  await click(page, 'Save');
  await sees(page, 'Saved 35 / 70 / 85');
});

browserTest(
  'a camera that was handed back follows the shared thresholds, in its history too',
  async () => {
    const api = await startProcess();
    const porch = '/api/calibration/segments/porch';
    await api.patch(porch, { medium_threshold: 80 });
    await api.delete(porch);
    await api.patch('/api/calibration', { medium_threshold: 72 });
    const page = await openConsole(api, 'segments?value=porch');
    const history = card(page, 'Over time');
    await sees(history.getByRole('row').nth(1), /Follows the shared thresholds/);
    await sees(history.getByRole('row').nth(1), 'In force');
    expect(await history.textContent()).not.toContain('30 / 60 / 85');

    for (const [version, promise, thresholds] of [
      [1, 'to 30 / 80 / 85', [30, 80, 85]],
      [2, 'follows the shared thresholds again, which are now 30 / 72 / 85', [30, 72, 85]],
    ]) {
      await click(page, `Roll back to version ${version}`);
      await sees(page.getByRole('dialog'), promise);
      await confirm(page, 'Roll back');
      await sees(page, `Rolled back to version ${version}`);
      expect(await saved(api, '/segments/porch')).toEqual(thresholds);
    }
  },
);

browserTest(
  "Segments passes on the API's warning where events name no camera, and keeps up",
  async () => {
    const api = await startProcess();
    await post(api, [{ risk_score: 70, segment: { zone: 'yard' } }]);
    const page = await openConsole(api, 'segments');
    await sees(
      page,
      'No event has a segment named "camera_id", which is the “Segment name” under Learning',
    );
    await sees(page, 'No event so far has named a camera');
    await expectPlainWords(page);
    await sees(page, /^Live$/);
    await post(api, [{ risk_score: 70, camera_id: 'new one' }]);
    await lookAgain(page);
    await link(page, 'new one').waitFor();
  },
);

browserTest('drafts and messages end with what they were about', async () => {
  const api = await startProcess({ API_KEYS: 'ops:admin:s' });
  const admin = { 'x-api-key': 's' };
  await api.patch('/api/calibration?user_id=shop', { low_threshold: 20 }, admin);
  const page = await openConsole(api, 'thresholds?user_id=shop', { expected: [401, 404] });
  const signIn = () =>
    field(page, 'Secret')
      .fill('s')
      .then(() => click(page, 'Use key'));
  const line = field(page, 'Alerts from');
  const hasNoDraft = async () => {
    await soon(async () => expect(await line.inputValue()).toBe('60'));
    await isGone(page, 'not saved');
  };
  await signIn();

  await line.fill('70');
  await click(page, 'Save');
  await sees(page, 'Saved 20 / 70 / 85');
  await line.fill('75');
  await isGone(page, 'Saved 20');
  await click(page, 'Roll back to version 1');
  await confirm(page, 'Roll back');
  await sees(page, 'Rolled back');
  await hasNoDraft();

  await line.fill('75');
  await click(page, 'Forget key');
  await signIn();
  await hasNoDraft();

  await line.fill('75');
  await click(page, 'Delete calibration');
  await click(page, 'Delete it');
  await sees(page, 'Deleted shop');
  await link(page, 'Segments').click();
  await isGone(page, 'Deleted shop');
  await api.patch('/api/calibration?user_id=shop', {}, admin);
  await link(page, 'Thresholds').click();
  await field(page, 'Calibration').selectOption('shop');
  await button(page, 'Delete calibration').waitFor();
  await hasNoDraft();
});

browserTest(
  'a calibration that someone else deletes is not brought back by an open page',
  async () => {
    const api = await startProcess();
    await post(api, [{ risk_score: 70 }], '?user_id=shop');
    const page = await openConsole(api, 'thresholds?user_id=shop', { expected: [404] });
    await sees(page, 'created');
    await sees(page, /^Live$/);
    await api.delete('/api/calibrations/shop');
    await lookAgain(page);
    await sees(page, 'No such calibration');
    expect(await api.list('/api/calibrations')).toEqual([]);
  },
);

browserTest('a draft that has been saved does not come back over a later change', async () => {
  const api = await startProcess();
  const page = await openConsole(api, 'thresholds', { expected: [0] });
  await answerLost(page, /PATCH/);
  await field(page, 'Alerts from').fill('70');
  await click(page, 'Save');
  await sees(page, 'In force: 30 / 70 / 85');
  await api.patch('/api/calibration', { medium_threshold: 75 });
  await sees(page, 'In force: 30 / 75 / 85');
  expect(await field(page, 'Alerts from').inputValue()).toBe('75');
});

browserTest('a second save need not wait for a report that is slow to refresh', async () => {
  const api = await startProcess();
  const page = await openConsole(api, 'thresholds', { expected: [412] });
  await silent(page, /recommendation/);
  for (const line of [70, 75]) {
    await field(page, 'Alerts from').fill(`${line}`);
    await click(page, 'Save');
    await sees(page, `In force: 30 / ${line} / 85`);
  }
});
