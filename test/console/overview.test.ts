import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { DAY_MS } from '../../src/domain/shared/time.ts';
import { observe, setThresholds } from '../support/attacks.ts';
import {
  browserTest,
  card,
  expectAccessible,
  expectPlainWords,
  field,
  figure,
  isGone,
  link,
  loaded,
  openConsole,
  sees,
} from '../support/browser.ts';
import { addDays, addEvidence, post, setLearning } from '../support/cameras.ts';
import { soon, upTo } from '../support/changes.ts';
import { falsePositive } from '../support/client.ts';
import { ask } from '../support/datasets.ts';
import { jobTest } from '../support/hands.ts';
import { lookAgain } from '../support/network.ts';
import { startProcess } from '../support/process.ts';

browserTest('an empty service offers three starts, and its curl call fills the page', async () => {
  const api = await startProcess();
  const page = await openConsole(api, '');
  await sees(card(page, 'Start with cameras'), 'FRIGATE_MQTT_URL');
  await link(card(page, 'Start with a file of history'), 'Upload a file').click();
  await sees(card(page, 'Compare strategies on your history'), 'Drop a file here');
  await page.goBack();
  const call = await card(page, 'Start with a pipeline').locator('pre').textContent();
  await promisify(exec)(`${call} --fail`);
  await lookAgain(page);
  await sees(card(page, 'Health'), 'Nothing needs attention');
  await sees(card(page, 'Impact'), 'cannot be known');
  await sees(card(page, 'Impact').getByRole('figure').first(), 'actual unknown');
  await loaded(page);
  await expectPlainWords(page);
});

jobTest(
  'it leads with health, and a finding is a click from its remedy',
  async (api, page, hand) => {
    await sees(page, /^Live$/);
    await ask(api, '/api/feedback/batch', { feedback: upTo(20).map(() => falsePositive(80)) });
    const { findings } = (await api.get('/api/calibration/health')).body;
    expect(findings.map(({ code }) => code)).toContain('going_deaf');
    await sees(card(page, 'Health'), findings[0].message);
    await loaded(page);
    expect((await page.getByRole('heading', { level: 2 }).allTextContents()).slice(0, 2)).toEqual([
      'Health',
      'Impact',
    ]);
    await expectPlainWords(page);
    await expectAccessible(page);

    await hand.follow('Set a limit, or audits');
    await hand.use(page.getByRole('radio', { name: 'Yes' }));
    await hand.press('Save');
    await sees(page, 'Saved.');
    await hand.follow('Overview');
    await loaded(page);
    expect(await card(page, 'Health').textContent()).not.toContain('Going deaf');
  },
);

browserTest("a camera's findings lead to that camera, in plain words", async () => {
  const api = await startProcess();
  await post(api, [
    ...upTo(60).map(() => ({ risk_score: 99, camera_id: 'stuck' })),
    ...upTo(30).map((i) => ({ risk_score: i / 31, camera_id: 'unit' })),
    { risk_score: 50, camera_id: 'early', occurred_at: Date.now() + DAY_MS },
  ]);
  const page = await openConsole(api, '');
  for (const title of [
    'Scores are stuck: camera stuck',
    'wrong scale: camera unit',
    'Wrong clock: camera early',
  ])
    await sees(card(page, 'Health'), title);
  await link(page, 'Snooze it meanwhile').click();
  await soon(async () => expect(await field(page, 'Which camera').inputValue()).toBe('stuck'));
});

browserTest("impact is the API's sentence and figures, for the period on show", async () => {
  const api = await startProcess();
  await setLearning(api, { strategy: 'evidence', miss_cost: 4 });
  await addDays(api);
  const page = await openConsole(api, '');
  const week = new Date(Date.now() - 6 * DAY_MS).toISOString().slice(0, 10);
  for (const [days, query] of [
    ['', ''],
    ['7', `?from=${week}`],
  ]) {
    await field(page, 'Period').selectOption(days);
    const { summary, actual, baseline } = (await api.get(`/api/calibration/impact${query}`)).body;
    await sees(card(page, 'Impact'), summary);
    const { value, low, high } = actual.misses;
    await sees(
      page.getByRole('figure', { name: 'Misses estimated' }),
      `actual ${value} (${low} to ${high})`,
    );
    await sees(
      page.getByRole('figure', { name: 'Alerts counted' }),
      `fixed line ${baseline.alerts}`,
    );
  }
});

browserTest('drift, the cost of a miss and new attacks keep up while it says Live', async () => {
  const api = await startProcess();
  await addEvidence(api);
  const page = await openConsole(api, '');
  await sees(page, /^Live$/);
  await sees(
    card(page, 'Noisiest camera'),
    '40 alerts counted so far, 40 of them reported as false',
  );
  await sees(figure(page, 'Today'), '80 counted');
  await sees(card(page, 'Drift'), 'insufficient data');

  // The feed tells of neither, so this is the page's own regular look.
  await setLearning(api, { miss_cost: 7 });
  await post(
    api,
    upTo(34).flatMap((day) =>
      upTo(40).map((i) => ({
        camera_id: i % 2 ? 'porch' : 'roof',
        risk_score: i % 2 === 0 && day < 7 ? 55 : i,
        occurred_at: Date.now() - day * DAY_MS,
      })),
    ),
  );
  page.setDefaultTimeout(40_000);
  await sees(card(page, 'Recommended alert line'), 'A miss counts as 7 false alarms');
  const drift = card(page, 'Drift');
  await sees(drift.getByRole('row').nth(1), 'roof');
  await soon(async () =>
    expect(await drift.locator('desc').textContent()).toMatch(
      /the 28 before: .*last 7 days: .*highest 100.0% at 55/,
    ),
  );
  await drift.getByRole('button', { name: 'Show porch' }).click();
  await sees(drift, 'camera porch');

  await isGone(page, 'Attacks and policies');
  await setThresholds(api, { type: 'login_attack', tn: 5 });
  await observe(api, [{ type: 'login_attack', client_id: 'bot', values: { A: 50 } }]);
  await sees(card(page, 'Attacks and policies'), 'login attack on shop by bot');
});
