import { expect } from 'vitest';
import {
  browserTest,
  card,
  click,
  expectAccessible,
  field,
  figure,
  isGone,
  link,
  loaded,
  openConsole,
  sees,
} from '../support/browser.ts';
import { addEvidence, post } from '../support/cameras.ts';
import { soon } from '../support/changes.ts';
import { cutOff, failing, lookAgain, silent, slow } from '../support/network.ts';
import { startProcess } from '../support/process.ts';

/** For each main view: its own calls, and something that it says only of the calibration `default`. */
const VIEWS = [
  ['Overview', /impact|segments|rates|drift|health\?|recommendation/, 'garden'],
  ['Review', /api\/review/, 'unjudged'],
  ['Thresholds', /histogram|preview|recommendation|history/, '81 counted'],
  ['Segments', /segments/, 'garden'],
  ['Alerting', /alerting/, 'Of 81 events'],
  ['Learning', /learning/, 'set an audit rate such as'],
];

async function start() {
  const api = await startProcess();
  await addEvidence(api);
  await post(api, [{ event_id: 'unjudged', risk_score: 70 }]);
  await post(api, [{ risk_score: 5 }], '?user_id=shop');
  await api.patch('/api/calibration/learning?user_id=shop', { audit_rate: 0.1 });
  return api;
}

browserTest.each(VIEWS)(
  '%s shows nothing of one calibration while a slow other one loads',
  async (view, _, text) => {
    const page = await openConsole(await start(), view.toLowerCase());
    await sees(page, text);
    await slow(page, /user_id=shop/, 700);
    await field(page, 'Calibration').selectOption('shop');
    expect(await page.getByText(text).count()).toBe(0);
    await sees(page, 'Loading…');
    // The late answers about shop must not land on default.
    await field(page, 'Calibration').selectOption('default');
    await sees(page, text);
    await page.waitForTimeout(900);
    expect(await page.getByText(text).count()).toBeGreaterThan(0);
  },
);

browserTest.each(VIEWS)(
  '%s shows an error and no figures when its calls fail, and recovers',
  async (view, calls, text) => {
    const page = await openConsole(await start(), 'scores', { expected: [500] });
    const mend = await failing(page, calls);
    await link(page, view).click();
    await sees(page.getByRole('alert'), 'It broke');
    await loaded(page);
    expect([
      await page.getByText(text).count(),
      await page.locator('.figures, .chart').count(),
    ]).toEqual([0, 0]);
    await expectAccessible(page);
    mend();
    await soon(async () => {
      await page
        .getByRole('button', { name: 'Try again' })
        .evaluateAll((all) => all.map((one) => one.click()));
      expect(await page.getByRole('alert').count()).toBe(0);
    });
    await sees(page, text);
  },
);

browserTest(
  'in an outage the page is not called live, says how old it is, and recovers by itself',
  async () => {
    const api = await start();
    const page = await openConsole(api, 'thresholds', { expected: [0] });
    await sees(page, /^Live$/);
    await loaded(page);
    const connect = await cutOff(page);
    await api.patch('/api/calibration', { medium_threshold: 80 });
    await sees(page, 'Not current');
    await sees(page.getByRole('alert'), /cannot be reached. What you see is from \d/);
    await sees(page, 'In force: 30 / 60 / 85');
    connect();
    await sees(figure(page, 'Alerts'), '40 counted');
    await sees(page, /^Live$/);
    await isGone(page, 'cannot be reached');
  },
);

browserTest('an answer that turns into a refusal takes its figures with it', async () => {
  const page = await openConsole(await start(), 'segments', { expected: [500] });
  await sees(page, 'garden');
  await sees(page, /^Live$/);
  await failing(page, /segments/);
  await lookAgain(page);
  await sees(page.getByRole('alert'), 'It broke');
  await isGone(page, 'garden');
});

browserTest('a read or a write with no answer ends in an error', async () => {
  const page = await openConsole(await start(), 'thresholds');
  await loaded(page);
  await page.clock.install();
  await silent(page, /PATCH|preview/);
  const asked = ['preview', 'calibration?'].map((part) =>
    page.waitForRequest((one) => one.method() !== 'GET' && one.url().includes(part)),
  );
  await field(page, 'Alerts from').fill('70');
  await click(page, 'Save');
  await Promise.all(asked);
  await page.clock.fastForward(20_000);
  await sees(page.locator('.outcome'), /not answered in 20 seconds. It may have made the change/);
  await page.clock.fastForward(20_000);
  await sees(page, 'Not current');
  await sees(page, 'not saved');
});

browserTest('a change that fails after its view was left is still told', async () => {
  const api = await start();
  const page = await openConsole(api, 'learning', { expected: [500] });
  await page.route('**/learning?*', async (route) => {
    if (route.request().method() === 'GET') return route.continue();
    await card(page, 'Impact').waitFor();
    await route.fulfill({ status: 500, json: { detail: 'It broke' } });
  });
  await field(page, 'Cost of a miss').fill('5');
  await click(page, 'Save');
  await link(page, 'Overview').click();
  await sees(page.getByRole('alert'), 'Your last change has failed. It broke');
  await link(page, 'Learning').click();
  expect(await field(page, 'Cost of a miss').inputValue()).toBe('5');
});
