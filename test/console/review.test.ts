import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished } from 'vitest';
import {
  browserTest,
  button,
  card,
  click,
  expectAccessible,
  field,
  isGone,
  openConsole,
  openPage,
  sees,
} from '../support/browser.ts';
import { post, saved, setLearning } from '../support/cameras.ts';
import { soon } from '../support/changes.ts';
import { jobTest } from '../support/hands.ts';
import { startProcess } from '../support/process.ts';

const rows = (page) => page.getByRole('option').filter({ has: page.locator('.which') });

jobTest(
  'events are reviewed as a queue, in which no row moves, and undo restores the thresholds',
  async (api, page, hand) => {
    const clip = 'https://example.com/clip?id=1';
    await setLearning(api, { audit_rate: 1 });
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
        .locator('.events > *, .verdicts button')
        .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().top + scrollY));

    await hand.follow('Review');
    await sees(open, 'quiet');
    const before = await places();
    await judge('No threat correct', 'c');
    await sees(open, 'a/loud one');
    expect(
      await open.getByRole('link').evaluateAll((links) => links.map(({ href }) => href)),
    ).toEqual([clip]);
    await judge('No threat false positive', 'f');
    await sees(page, '30 / 60 / 85 → 33 / 63 / 88');
    expect(await places()).toEqual(before);
    await judge('Undo', 'u');
    await sees(page, 'a/loud one: Undone');
    expect(await saved(api)).toEqual([30, 60, 85]);

    await hand.type('Notes, sent with the verdict', 'a fox, of course');
    await page.keyboard.press('Enter');
    await judge('critical', '4');
    await sees(page, 'Stored as wrong severity');
    await hand.use(page.locator('summary'));
    await hand.use(page.getByRole('radio', { name: /^reviewed/ }));
    await hand.use(page.getByRole('radio', { name: 'high' }));
    await sees(open, 'a fox, of course');
    await soon(async () => expect(await rows(page).count()).toBe(1));
    await expectAccessible(page);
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

browserTest("the queue is in the API's order, with repeats under their alert", async () => {
  const api = await startProcess();
  await setLearning(api, { strategy: 'off', unreviewed: 'unknown' });
  await api.put('/api/calibration/alerting', { cooldown_seconds: 600 });
  const cameras = { 61: 'porch', 62: 'porch', 63: 'porch', 80: 'gate', 58: 'gate', 5: 'roof' };
  await post(
    api,
    [61, 62, 63, 80, 58, 5].map((n) => ({
      event_id: `e${n}`,
      risk_score: n,
      camera_id: cameras[n],
    })),
  );
  const page = await openConsole(api, 'review');
  await sees(rows(page).first(), '+2 repeats');
  expect(await rows(page).locator('b').allTextContents()).toEqual(['61', '58', '80', '5']);
  await click(page, 'repeat 2 (63)');
  await sees(card(page, 'The open event'), 'e63');
  await expectAccessible(page);
  await click(page, 'first (61)');
  await page.keyboard.type('cccc');
  await click(page, 'All done here: get the next ones');
  await sees(page, 'No event is left');
  expect((await api.list('/api/feedback')).map(({ event_id }) => event_id).reverse()).toEqual([
    'e61',
    'e58',
    'e80',
    'e5',
  ]);
});

browserTest(
  'on a phone, the picture and the verdicts are on one screen, and each row has its time',
  async () => {
    const camera = createServer(({ url }, response) =>
      response
        .writeHead(url === '/gone.svg' ? 404 : 200, { 'content-type': 'image/svg+xml' })
        .end(
          url === '/gone.svg'
            ? ''
            : '<svg xmlns="http://www.w3.org/2000/svg" width="640" height="360"/>',
        ),
    );
    await once(camera.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void camera.close().closeAllConnections());
    const origin = `http://127.0.0.1:${camera.address().port}`;
    const api = await startProcess({ IMAGE_ORIGINS: origin });
    await post(
      api,
      ['https://example.com/1.jpg', `${origin}/gone.svg`, `${origin}/seen.svg`].map(
        (image_url, i) => ({
          risk_score: 70,
          occurred_at: `2026-03-0${i + 1}T12:34:00Z`,
          image_url,
        }),
      ),
    );
    const page = await openPage(`${api.url}/#review`, [api.url, origin], {
      viewport: { width: 360, height: 640 },
      hasTouch: true,
      timezoneId: 'UTC',
      expected: [404],
    });
    const picture = page.getByRole('img', { name: 'What the camera saw' });
    await soon(async () => expect(await picture.evaluate((one) => one.naturalWidth)).toBe(640));
    const threat = button(page, 'Threat correct');
    const box = await threat.boundingBox();
    expect([box.y + box.height <= 640, box.height >= 44, box.width >= 44]).toEqual([
      true,
      true,
      true,
    ]);
    await sees(rows(page).first(), /Mar\s3.*12:34/);
    await expectAccessible(page);
    await threat.tap();
    await sees(page, 'Its picture cannot be loaded');
    expect(await threat.boundingBox()).toEqual(box);
    await page.keyboard.press('j');
    await sees(page, 'once its origin is in IMAGE_ORIGINS');
  },
);

browserTest('an event is found by its id, also a judged one', async () => {
  const api = await startProcess();
  await api.post('/api/feedback', { event_id: 'a/b 1', risk_score: 33, threat: true });
  await post(api, [{ event_id: 'newer', risk_score: 70 }]);
  const page = await openConsole(api, 'review', { expected: [404] });
  for (const [id, text] of [
    ['nobody', 'no event “nobody”'],
    ['.', 'no event “.”'],
    [' a/b 1 ', 'Verdict: missed detection'],
  ]) {
    await field(page, 'Find by id').fill(id);
    await page.keyboard.press('Enter');
    await sees(page, text);
  }
  await click(page, '← Back to the queue');
  await sees(card(page, 'The open event'), 'newer');
});

browserTest(
  "a day is the reader's own, and a key judges also just after a filter was chosen",
  async () => {
    const api = await startProcess();
    await post(
      api,
      ['01T14:30', '01T15:30', '02T14:30', '02T15:30'].map((time, i) => ({
        event_id: i,
        risk_score: 70 + i,
        occurred_at: `2026-03-${time}:00Z`,
      })),
    );
    const page = await openConsole(api, 'review', { timezoneId: 'Asia/Tokyo' });
    await page.locator('summary').click();
    for (const name of ['From', 'To']) await field(page, name).fill('2026-03-02');
    await soon(async () =>
      expect(await rows(page).locator('b').allTextContents()).toEqual(['72', '71']),
    );
    for (const text of await rows(page).allTextContents()) expect(text).toMatch(/Mar\s2/);

    const answer = page.waitForResponse(/level=high/);
    await page.getByRole('radio', { name: 'high' }).check();
    await answer;
    await isGone(page, 'Loading…');
    await page.keyboard.press('c');
    await sees(page, '2: Stored as correct');
    expect(await page.getByRole('radio', { name: 'high' }).isChecked()).toBe(true);
  },
);

browserTest('a download holds the rows that were just judged, with their verdicts', async () => {
  const api = await startProcess();
  await post(
    api,
    [1, 2].map((event_id) => ({ event_id, risk_score: 75 })),
  );
  const page = await openConsole(api, 'review?show=newest');
  await page.route('**/api/feedback?*', (route) =>
    setTimeout(() => route.continue().catch(() => {}), 500),
  );
  await sees(page, 'an alert');
  await page.keyboard.press('f');
  const download = page.waitForEvent('download');
  await click(page, 'Download all such events, with their verdicts');
  const file = Buffer.concat(
    await (await (await download).createReadStream()).toArray(),
  ).toString();
  expect(file.trim().split('\r\n').slice(1)).toEqual([
    expect.stringMatching(/^2,.*false_positive/),
    expect.stringMatching(/^1,/),
  ]);
});
