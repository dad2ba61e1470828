import { describe, expect } from 'vitest';
import {
  browserTest,
  button,
  card,
  click,
  confirm,
  expectAccessible,
  field,
  isGone,
  link,
  openConsole,
  sees,
} from '../support/browser.ts';
import { post, saved, setLearning } from '../support/cameras.ts';
import { soon, upTo } from '../support/changes.ts';
import { answerLost, cutOff, failing, lookAgain, silent, slow } from '../support/network.ts';
import { startProcess } from '../support/process.ts';

const GIVING = /POST .*feedback/;

/** Alerts, which the queue lists as e1, e2 and so on. */
async function start(count, expected = []) {
  const api = await startProcess();
  await setLearning(api, { strategy: 'off' });
  await post(
    api,
    upTo(count)
      .reverse()
      .map((i) => ({ event_id: `e${i}`, risk_score: 75 })),
  );
  return { api, page: await reviewer(api, expected) };
}

async function reviewer(api, expected) {
  const page = await openConsole(api, 'review', { expected });
  await shows(page, 'e1');
  return page;
}

const shows = (page, id) => sees(card(page, 'The open event'), new RegExp(`^${id}$`));
const verdictsIn = async (api) =>
  (await api.list('/api/feedback'))
    .reverse()
    .map((one) => `${one.event_id} ${one.feedback_type[0]}`);
const expectStored = (api, verdicts) =>
  soon(async () => expect(await verdictsIn(api)).toEqual(verdicts));

browserTest('under a slow save, each key and quick click lands on the event on show', async () => {
  const { api, page } = await start(10);
  await slow(page, GIVING, 300);
  await page.keyboard.type('fcffjc');
  await shows(page, 'e7');
  // A browser counts these as one click after another of a series.
  const { x, y } = await button(page, 'Threat correct').boundingBox();
  await page.mouse.move(x + 9, y + 9);
  for (const clickCount of [1, 2, 3]) {
    await page.mouse.down({ clickCount });
    await page.mouse.up({ clickCount });
    await page.waitForTimeout(300);
  }
  await expectStored(api, ['e1 f', 'e2 c', 'e3 f', 'e4 f', 'e6 c', 'e7 c', 'e8 c', 'e9 c']);
});

browserTest('a double click judges one event', async () => {
  const { api, page } = await start(3);
  await button(page, 'Threat correct').dblclick();
  await sees(page, 'Stored as correct');
  await shows(page, 'e2');
  expect(await verdictsIn(api)).toEqual(['e1 c']);
});

browserTest('undos wait their turn behind slow verdicts, and go back one by one', async () => {
  const { api, page } = await start(4);
  await setLearning(api, { strategy: 'decay' });
  await slow(page, /feedback/, 300);
  await page.keyboard.type('cffuuc');
  await sees(page, 'e2: Stored as correct');
  expect([await verdictsIn(api), await saved(api)]).toEqual([
    ['e1 c', 'e2 c'],
    [30, 60, 85],
  ]);
});

browserTest('verdicts wait out an outage, a change of view and a reload', async () => {
  const { api, page } = await start(4, [0, 500]);
  const connect = await cutOff(page, GIVING);
  await page.keyboard.type('fcf');
  await sees(page, '3 verdicts are waiting');
  await expectAccessible(page);
  await link(page, 'Thresholds').click();
  await sees(page, '3 verdicts are waiting');
  const mend = await failing(page, GIVING);
  connect();
  page.on('dialog', (dialog) => dialog.accept());
  await page.reload();
  await sees(page, /3 verdicts are waiting.*It broke/);
  await link(page, 'Review').click();
  await shows(page, 'e4');
  expect(await verdictsIn(api)).toEqual([]);
  mend();
  await expectStored(api, ['e1 f', 'e2 c', 'e3 f']);
  await isGone(page, 'waiting');
});

describe('verdicts that wait in a tab', () => {
  /** Two of them, and a way to open the console beside it in the same browser. */
  async function startWaiting() {
    const { api, page } = await start(3, [0, 404]);
    const connect = await cutOff(page, GIVING);
    await page.keyboard.type('fc');
    await sees(page, '2 verdicts are waiting');
    async function openAnother() {
      const other = await page.context().newPage();
      await other.goto(`${api.url}/#thresholds`);
      await sees(other, /^Live$/);
      return other;
    }
    return { api, page, connect, openAnother };
  }

  browserTest(
    'are left to it while it is open, and sent by another once it is closed',
    async () => {
      const { api, page, openAnother } = await startWaiting();
      await openAnother();
      expect(await verdictsIn(api)).toEqual([]);
      await page.close();
      await expectStored(api, ['e1 f', 'e2 c']);
    },
  );

  browserTest('are taken from it when it has long been silent, and not sent twice', async () => {
    const { api, page, connect, openAnother } = await startWaiting();
    // To the other tab, this one's last word now seems years old.
    await page.evaluate('Date.now = () => 1');
    await openAnother();
    await expectStored(api, ['e1 f', 'e2 c']);
    await isGone(page, 'waiting');
    await api.delete('/api/feedback/event/e1');
    connect();
    await page.keyboard.press('c');
    await expectStored(api, ['e2 c', 'e3 c']);
  });

  browserTest('outlast a storage that is cleared, and then full', async () => {
    const { api, page, connect } = await startWaiting();
    await page.evaluate(`localStorage.clear();
      for (let size = 2 ** 22, i = 0; size >= 1; i++)
        try { localStorage.setItem(i, 'x'.repeat(size)) } catch { size /= 2 }`);
    await page.keyboard.press('f');
    await sees(page, '3 verdicts are waiting');
    connect();
    await expectStored(api, ['e1 f', 'e2 c', 'e3 f']);
  });

  browserTest('are not sent if they are given up while their event is checked', async () => {
    const { api, page, connect } = await startWaiting();
    const held = [];
    await page.route('**/api/events/e1?*', (route) => held.push(route));
    await soon(() => expect(held).toHaveLength(1));
    connect();
    await click(page, 'Give up');
    await confirm(page, 'Give up');
    await isGone(page, 'waiting');
    await held[0].continue();
    await card(page, 'The open event').click();
    await page.keyboard.press('c');
    await expectStored(api, ['e3 c']);
  });

  browserTest('do not land on later events that have the same ids', async () => {
    const { api, page, connect } = await startWaiting();
    const reach = await cutOff(page, /GET .*api\/events\//);
    await api.delete('/api/calibrations/default');
    await post(
      api,
      ['e1', 'e2'].map((event_id) => ({ event_id, risk_score: 10 })),
    );
    reach();
    connect();
    await sees(page, 'Event e2: It has been deleted');
    await sees(page, 'Event e1: It has been deleted');
    expect(await verdictsIn(api)).toEqual([]);
  });
});

browserTest('a verdict whose answer is lost is stored once, and can be undone', async () => {
  const { api, page } = await start(2, [0]);
  const mend = await answerLost(page, GIVING);
  await page.keyboard.press('f');
  await sees(page, '1 verdict is waiting');
  mend();
  await sees(page, 'e1: Stored as false positive');
  expect(await verdictsIn(api)).toEqual(['e1 f']);
  await page.keyboard.press('u');
  await expectStored(api, []);
});

browserTest('a refused verdict is told until it is dismissed, and holds up no other', async () => {
  const { api, page } = await start(3, [422]);
  const mend = await failing(page, GIVING, 422);
  await page.keyboard.press('f');
  await sees(page.getByRole('alert'), 'Event e1: It broke');
  mend();
  await page.keyboard.type('cc');
  await shows(page, 'e1');
  await expectStored(api, ['e2 c', 'e3 c']);
  await click(page, 'Dismiss');
  await isGone(page, 'Not stored');
});

browserTest("a colleague's verdicts are passed over, and undo stays one's own", async () => {
  const { api, page } = await start(6, [409]);
  await page.keyboard.press('f');
  await sees(page, 'e1: Stored');
  for (const event_id of ['e2', 'e3', 'e4'])
    await api.post('/api/feedback', { event_id, threat: true });
  await page.keyboard.press('f');
  await sees(page, 'e2: It has a verdict already, which stands: correct');
  await sees(page, '2 events here without a verdict');
  await page.keyboard.press('u');
  await expectStored(api, ['e2 c', 'e3 c', 'e4 c']);
  await shows(page, 'e1');
  await page.keyboard.press('f');
  await shows(page, 'e5');

  await sees(page, 'e1: Stored');
  await api.delete('/api/feedback/event/e1');
  await api.post('/api/feedback', { event_id: 'e1', threat: true });
  await page.getByRole('option', { name: 'e2' }).click();
  await click(page, 'Undo this verdict');
  await sees(page.getByRole('dialog'), 'It is correct');
  await api.delete('/api/feedback/event/e2');
  await api.post('/api/feedback', { event_id: 'e2', threat: false });
  await click(page, 'Undo it');
  await sees(page, 'someone else has changed this verdict');
  expect(await verdictsIn(api)).toEqual(['e3 c', 'e4 c', 'e1 c', 'e2 f']);
});

browserTest('two reviewers who start together soon work apart', async () => {
  const { api, page } = await start(50, [409]);
  const other = await reviewer(api, [409]);
  await page.evaluate('Math.random = () => 0');
  await other.evaluate('Math.random = () => 0.99');
  for (const _ of upTo(12)) {
    for (const one of [page, other]) {
      const before = await one.locator('.said').textContent();
      await one.keyboard.press('c');
      await soon(async () => expect(await one.locator('.said').textContent()).not.toBe(before));
    }
  }
  // In step, 24 keys would give 12.
  expect((await verdictsIn(api)).length).toBeGreaterThanOrEqual(17);
});

browserTest("a colleague's undo is seen, and the event can be judged again", async () => {
  const { api, page } = await start(2);
  await sees(page, /^Live$/);
  await api.post('/api/feedback', { event_id: 'e1', threat: true });
  await lookAgain(page);
  await sees(page, 'Verdict: correct');
  await api.delete('/api/feedback/event/e1');
  await lookAgain(page);
  await isGone(page, 'Verdict: correct');
  await page.keyboard.press('f');
  await expectStored(api, ['e1 f']);
});

browserTest('giving up on verdicts during a try leaves nothing waiting', async () => {
  const { page } = await start(2, [0]);
  await page.clock.install();
  await cutOff(page, GIVING);
  await page.keyboard.press('f');
  await sees(page, '1 verdict is waiting');
  await silent(page, GIVING);
  await page.waitForRequest((request) => request.method() === 'POST');
  await click(page, 'Give up');
  await confirm(page, 'Give up');
  await isGone(page, 'waiting');
  await page.clock.fastForward(20_000);
  await sees(page, '2 events here without a verdict');
  expect(await page.getByText('waiting').count()).toBe(0);
});

browserTest('a failed refresh of the calibration leaves the open event and its notes', async () => {
  const { page } = await start(3, [500]);
  await sees(page, /^Live$/);
  await page.keyboard.press('j');
  await field(page, 'Notes, sent with the verdict').fill('a fox');
  const mend = await failing(page, /api\/calibration/);
  await lookAgain(page);
  await sees(page, 'Not current');
  mend();
  await sees(page, /^Live$/);
  await shows(page, 'e2');
  expect(await field(page, 'Notes, sent with the verdict').inputValue()).toBe('a fox');
});

describe('under keys', () => {
  const [ann, bob] = ['a', 'b'].map((secret) => ({ 'x-api-key': secret }));
  const signIn = (page, secret) =>
    field(page, 'Secret')
      .fill(secret)
      .then(() => click(page, 'Use key'));
  const stored = async (api, user) =>
    (await api.get(`/api/feedback?user_id=${user}`, bob)).body.items;

  async function startAsAnn(expected = []) {
    const api = await startProcess({ API_KEYS: 'ann:write@site-*:a,bob:write:b' });
    for (const user of ['site-m', 'site-n'])
      await api.post(`/api/events?user_id=${user}`, { event_id: 'e1', risk_score: 75 }, ann);
    const page = await openConsole(api, 'review', { expected: [401, ...expected] });
    await signIn(page, 'a');
    await shows(page, 'e1');
    return { api, page };
  }

  browserTest("a retry does not take a colleague's like verdict for one's own", async () => {
    const { api, page } = await startAsAnn([0]);
    const connect = await cutOff(page, GIVING);
    await page.keyboard.type('fu');
    await sees(page, 'waiting');
    await api.post('/api/feedback?user_id=site-m', { event_id: 'e1', threat: false }, bob);
    connect();
    await sees(page, 'which stands: false positive, by bob');
    await isGone(page, 'waiting');
    expect(await stored(api, 'site-m')).toMatchObject([{ actor: 'bob' }]);
  });

  browserTest('a verdict that waits for a key is not sent under another', async () => {
    const { api, page } = await startAsAnn();
    const mend = await failing(page, GIVING, 401);
    await page.keyboard.press('f');
    await sees(page, 'This service needs a key');
    await sees(page, '1 verdict is waiting');
    mend();
    await signIn(page, 'b');
    await sees(page, 'It was given under the key ann');
    expect(await stored(api, 'site-m')).toEqual([]);
  });

  browserTest(
    'the calibration changes only when it is chosen, and then leaves the keys to the queue',
    async () => {
      const { api, page } = await startAsAnn();
      const list = field(page, 'Calibration');
      await api.post('/api/events?user_id=site-a', { event_id: 'e1', risk_score: 75 }, ann);
      await lookAgain(page);
      await sees(page, /^Live$/);
      await list.getByRole('option', { name: 'site-a' }).waitFor({ state: 'attached' });
      expect(await list.inputValue()).toBe('site-m');

      await list.focus();
      await list.selectOption('site-n');
      await shows(page, 'e1');
      await page.keyboard.press('c');
      await sees(page, 'Stored as correct');
      expect(await stored(api, 'site-n')).toHaveLength(1);
    },
  );
});
