import { expect } from 'vitest';
import { browserTest, card, openConsole, sees } from '../support/browser.ts';
import { soon } from '../support/changes.ts';
import { cuts } from '../support/client.ts';
import { ask } from '../support/datasets.ts';
import { jobTest } from '../support/hands.ts';
import { startProcess } from '../support/process.ts';

jobTest(
  'events are reviewed as a queue, in which no row moves, and undo restores the thresholds',
  async (api, page, hand) => {
    const clip = 'https://example.com/clip?id=1';
    await api.patch('/api/calibration/learning', { audit_rate: 1 });
    for (const event of [
      { event_id: 'quiet', risk_score: 10 },
      { event_id: 'other', risk_score: 90, camera_id: 'gate' },
      {
        event_id: 'a/loud one',
        risk_score: 75,
        metadata: { media: [{ clip }], trap: 'javascript:alert(1)' },
      },
    ])
      await api.post('/api/events', event);
    const judge = (text, key) =>
      hand.by === 'mouse' ? hand.press(text) : page.keyboard.press(key);
    const open = card(page, 'The open event');
    const places = () =>
      page
        .locator('.events > *, .queue button')
        .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().top + scrollY));

    await hand.follow('Review');
    await sees(open, 'quiet');
    const before = await places();
    await judge('Correct', 'c');
    await sees(open, 'a/loud one');
    expect(
      await open.getByRole('link').evaluateAll((links) => links.map(({ href }) => href)),
    ).toEqual([clip]);
    await judge('False positive', 'f');
    await sees(page, '30 / 60 / 85 → 33 / 63 / 88');
    expect(await places()).toEqual(before);
    await judge('Undo', 'u');
    await sees(page, 'as before, 30 / 60 / 85');
    expect(cuts((await api.get('/api/calibration')).body)).toEqual([30, 60, 85]);

    await hand.type('Notes, sent with the verdict', 'a fox, of course');
    await page.keyboard.press('Enter');
    await judge('critical', '4');
    await sees(page, 'Stored as wrong severity');
    await hand.pick('Show', 'reviewed');
    await hand.pick('Level', 'high');
    await sees(open, 'a fox, of course');
    await soon(async () => expect(await page.locator('.events > *').count()).toBe(1));
    expect(await api.list('/api/feedback')).toMatchObject([
      {
        event_id: 'a/loud one',
        feedback_type: 'wrong_severity',
        expected_level: 'critical',
        notes: 'a fox, of course',
      },
      { event_id: 'quiet', feedback_type: 'correct' },
    ]);
  },
);

browserTest('a double click judges one event', async () => {
  const api = await startProcess();
  await ask(api, '/api/events/batch', { events: [{ risk_score: 1 }, { risk_score: 2 }] });
  const page = await openConsole(api, 'review');
  await page.getByRole('button', { name: 'Correct' }).dblclick({ delay: 150 });
  await sees(page, 'Stored as correct');
  expect(await api.list('/api/feedback')).toHaveLength(1);
});

browserTest(
  "undo waits for a slow answer, and never takes a colleague's verdict for one's own",
  async () => {
    const api = await startProcess();
    await ask(api, '/api/events/batch', {
      events: [1, 2].map((event_id) => ({ event_id, risk_score: 75 })),
    });
    const page = await openConsole(api, 'review');
    await page.route('**/api/feedback?*', (route) => setTimeout(() => route.continue(), 400));
    await sees(page, 'an alert');
    await page.keyboard.type('fu', { delay: 50 });
    await sees(page, 'Undone on 2');

    await page.keyboard.press('f');
    await sees(page, 'Stored as');
    await api.delete('/api/feedback/event/2');
    await api.post('/api/feedback', { event_id: 2, feedback_type: 'correct' });
    await page.keyboard.press('u');
    await sees(page, 'someone else has changed this verdict');
    await page.keyboard.press('u');
    await sees(page.getByRole('dialog'), 'It is correct');
    expect(await api.list('/api/feedback')).toMatchObject([
      { event_id: 2, feedback_type: 'correct' },
    ]);
  },
);
