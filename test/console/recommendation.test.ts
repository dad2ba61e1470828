import { expect } from 'vitest';
import { DAY_MS } from '../../src/domain/shared/time.ts';
import {
  browserTest,
  card,
  click,
  expectPlainWords,
  field,
  isGone,
  link,
  loaded,
  openConsole,
  sees,
} from '../support/browser.ts';
import { addDays, saved, setLearning } from '../support/cameras.ts';
import { cuts } from '../support/client.ts';
import { startProcess } from '../support/process.ts';

const recommended = async (api, query = '') =>
  (await api.get(`/api/calibration/recommendation${query}`)).body;

browserTest.each([
  ['off', ''],
  ['decay', ''],
  ['evidence', ''],
  ['budget', '?alerts_per_day=12'],
])("under %s, both pages name the API's recommendation", async (strategy, query) => {
  const api = await startProcess();
  await setLearning(api, { strategy, miss_cost: 2, max_drift: 50, alerts_per_day: 12 });
  await addDays(api);
  await api.patch('/api/calibration', {
    low_threshold: 40,
    medium_threshold: 70,
    high_threshold: 90,
  });
  const { targets, warnings } = await recommended(api, query);
  const line = targets.medium_threshold;
  expect(line).not.toBe(70);

  const page = await openConsole(api, 'overview');
  const told = [];
  for (const title of ['Recommended alert line', 'Recommendation']) {
    await sees(card(page, title), `70 → ${line}`);
    await sees(card(page, title), cuts(targets).join(' / '));
    expect(await card(page, title).locator('.warnings > li').count()).toBe(warnings.length);
    told.push(await card(page, title).locator('> p, > small').first().textContent());
    if (told.length === 1) await link(page, 'See why').click();
  }
  expect(told[1]).toBe(told[0]);
  await click(page, 'Move the lines there');
  await click(page, 'Save');
  await sees(page, /^Saved /);
  expect(await saved(api)).toEqual(cuts(targets));
});

browserTest(
  "a budget's line is urged in place of the evidence's, with the warning that it is not met",
  async () => {
    const api = await startProcess();
    await setLearning(api, { strategy: 'off' });
    await addDays(api);
    await setLearning(api, { strategy: 'budget', alerts_per_day: 5, max_line: 77, max_drift: 50 });
    const page = await openConsole(api, 'thresholds');
    const advice = card(page, 'Recommendation');
    await sees(advice, '60 → 77');
    await sees(advice, 'The budget is not met: the “Highest alert line” limit (77)');
    expect((await recommended(api)).targets.medium_threshold).toBeLessThan(60);
    expect(await advice.textContent()).not.toMatch(/points to|recommended:/);
    await link(page, 'Overview').click();
    await sees(card(page, 'Health'), 'Over budget');
    await loaded(page);
    await expectPlainWords(page);
  },
);

browserTest(
  'it says its period and the cameras that it leaves out, and marks one line on the curve',
  async () => {
    const api = await startProcess();
    await setLearning(api, { strategy: 'evidence', min_line: 70 });
    await api.patch('/api/calibration', { medium_threshold: 75 });
    await addDays(api);
    await api.patch('/api/calibration/segments/roof', { medium_threshold: 80 });
    const page = await openConsole(api, 'thresholds');
    const advice = card(page, 'Recommendation');
    const { targets, curve } = await recommended(api, '?curve=true');
    const cheapest = curve.toSorted((a, b) => a.cost - b.cost)[0].medium_threshold;
    expect([targets.medium_threshold, cheapest < 65]).toEqual([70, true]);
    await sees(advice, 'the events so far');
    await sees(advice, 'leaves out 1 camera with thresholds set by hand: roof');
    await sees(advice, 'recommended: 70');
    await sees(advice, 'lowest point is not the recommendation');
    await expectPlainWords(page);

    await field(page, 'Period').selectOption('7');
    await isGone(advice, 'so far');
    const from = new Date(Date.now() - 6 * DAY_MS).toISOString().slice(0, 10);
    const { preview } = await recommended(api, `?from=${from}`);
    await sees(
      advice,
      new RegExp(`last 7 days .*estimated ${preview.proposed.estimated.false_alarms.value} false`),
    );
  },
);
