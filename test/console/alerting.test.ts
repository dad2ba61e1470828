import { expect } from 'vitest';
import {
  browserTest,
  card,
  click,
  expectAccessible,
  expectPlainWords,
  field,
  figure,
  isGone,
  openConsole,
  sees,
} from '../support/browser.ts';
import { post } from '../support/cameras.ts';
import { upTo } from '../support/changes.ts';
import { jobTest } from '../support/hands.ts';
import { failing } from '../support/network.ts';
import { startProcess } from '../support/process.ts';

const ALERTING = '/api/calibration/alerting';
const alertingOf = async (api) => (await api.get(ALERTING)).body;

/** Six alerts at the porch and four in the street, each ten seconds after the one before. */
const addBursts = (api) =>
  post(
    api,
    upTo(10).map((i) => ({
      risk_score: 70,
      camera_id: i <= 6 ? 'porch' : 'street',
      occurred_at: Date.now() - 600_000 + 10_000 * i,
    })),
  );

jobTest(
  'a cooldown and a rule are tried on the last week, and saved',
  async (api, page, hand) => {
    await addBursts(api);
    await hand.follow('Alerting');
    await sees(figure(page, 'Notifications'), /^10 counted$/);
    await hand.type('Cooldown, in seconds', '120');
    await sees(figure(page, 'Notifications'), '2 counted, −8 from 10');
    await hand.press('Add a rule');
    await sees(page, 'Rule 1 needs a field and a value');
    expect(await page.locator('.figures').count()).toBe(0);
    await hand.type('Is one of', 'street, drive');
    await sees(page, 'it would have silenced 4 alerts');
    await sees(figure(page, 'Repeats'), '5 counted');
    expect(await alertingOf(api)).toMatchObject({ cooldown_seconds: 0, rules: [] });

    await hand.type('Hours', 'at night');
    await sees(page, 'The hours of rule 1 must be two times of day');
    await hand.type('Hours', '');
    await hand.use(page.getByRole('checkbox', { name: 'sun' }));
    await hand.press('Save');
    await sees(page, 'Saved.');
    await isGone(page, 'not saved');
    await expectAccessible(page);
    expect(await alertingOf(api)).toMatchObject({ cooldown_seconds: 120, cooldown_by: null });
    expect((await alertingOf(api)).rules).toEqual([
      {
        when: { camera_id: ['street', 'drive'] },
        days: ['mon', 'tue', 'wed', 'thu', 'fri', 'sat'],
        mute: true,
      },
    ]);
  },
  { expected: [422] },
);

jobTest('a camera is snoozed, and woken', async (api, page, hand) => {
  const notifies = async () =>
    (await api.post('/api/events', { risk_score: 70, camera_id: 'porch' })).body.notify;
  await addBursts(api);
  await hand.follow('Alerting');
  await hand.pick('Which camera', 'porch');
  await sees(card(page, 'Snooze'), 'such events raised 6 alerts');
  await hand.press('Snooze');
  await sees(page, 'Snoozed until');
  expect(await notifies()).toBe(false);
  await hand.press('End now: camera porch');
  await sees(page, 'The snooze has ended');
  await isGone(page, 'Snoozed until');
  expect(await notifies()).toBe(true);
});

browserTest(
  "a save keeps a second person's snooze and what was not edited, and stops at their rules",
  async () => {
    const api = await startProcess();
    await addBursts(api);
    const until = new Date(Date.now() + 86_400_000).toISOString();
    const odd = { name: 'odd', when: { camera_id: ['a, b', 7], lit: true }, adjust: -5, until };
    await api.put(ALERTING, { rules: [odd], announce: true });
    const page = await openConsole(api, 'alerting');
    await field(page, 'Points').fill('8');
    await sees(page, 'No event so far has a segment named "lit"');
    await expectPlainWords(page);
    const { body: snooze } = await api.post(`${ALERTING}/snooze`, { minutes: 60 });
    await click(page, 'Save');
    await sees(page, 'Saved.');
    expect(await alertingOf(api)).toMatchObject({
      announce: true,
      rules: [{ ...odd, adjust: -8 }, snooze],
    });

    await click(page, 'Remove rule');
    await api.patch(ALERTING, { rules: [odd, { mute: true }] });
    await click(page, 'Save');
    await sees(page, 'someone else has meanwhile changed the rules');
    expect((await alertingOf(api)).rules).toHaveLength(2);
    await click(page, 'Discard changes');
    await sees(page, 'Rule 2');
  },
);

browserTest(
  'a failed save keeps what was typed, and a failed preview shows no figures',
  async () => {
    const api = await startProcess();
    await addBursts(api);
    const page = await openConsole(api, 'alerting', { expected: [500] });
    await sees(figure(page, 'Notifications'), '10');
    const mend = await failing(page, /PATCH|preview/);
    await field(page, 'Cooldown, in seconds').fill('120');
    await sees(page, 'Try again');
    expect(await page.locator('.figures').count()).toBe(0);
    await click(page, 'Save');
    await sees(page.locator('.outcome'), 'It broke');
    mend();
    await click(page, 'Save');
    await sees(page, 'Saved.');
    expect((await alertingOf(api)).cooldown_seconds).toBe(120);
  },
);

browserTest('an edit is not credited with what a moved line has done', async () => {
  const api = await startProcess();
  await addBursts(api);
  const page = await openConsole(api, 'alerting');
  await sees(figure(page, 'Notifications'), /^10 counted$/);
  await api.patch('/api/calibration', { medium_threshold: 80 });
  await field(page, 'Time zone').fill('Asia/Tokyo');
  await sees(figure(page, 'Notifications'), /^0 counted$/);
});

browserTest("a snooze asks before it cuts a second person's short", async () => {
  const api = await startProcess();
  const page = await openConsole(api, 'alerting');
  await field(page, 'For').selectOption('30');
  const { body: snooze } = await api.post(`${ALERTING}/snooze`, { minutes: 600 });
  await click(page, 'Snooze');
  await sees(page.getByRole('dialog'), 'Cut that snooze short?');
  await click(page, 'Cancel');
  await isGone(page, 'Working…');
  expect((await alertingOf(api)).rules).toEqual([snooze]);
});
