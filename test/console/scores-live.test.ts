import { expect } from 'vitest';
import {
  browserTest,
  button,
  card,
  click,
  confirm,
  expectAccessible,
  field,
  openConsole,
  sees,
} from '../support/browser.ts';
import { cuts, thresholds } from '../support/client.ts';
import { ask, fit, forecasts, upload } from '../support/datasets.ts';
import { answerLost, cutOff, failing, lookAgain, slow } from '../support/network.ts';
import { startProcess } from '../support/process.ts';

const RECIPE = { name: 'c', dataset: 'd', method: 'platt', holdout: 0.5 };

/** c@1 is live, and the page opens on c@2. */
async function start(options = {}, second = {}) {
  const api = await startProcess();
  await upload(api, 'd', forecasts('live', 1000));
  await fit(api, RECIPE);
  await fit(api, { ...RECIPE, method: 'beta', activate: false, ...second });
  return { api, page: await openConsole(api, 'scores', options) };
}

async function thresholdsFor(api, max_false_positive_rate) {
  const goal = { dataset: 'd', calibrator: 'c@2', part: 'test', max_false_positive_rate };
  return cuts((await ask(api, '/api/evaluations/threshold', goal)).thresholds);
}

async function stateOf(api) {
  const paths = ['calibrators/c', 'calibration', 'calibration/learning'];
  const [calibrator, calibration, learning] = await Promise.all(
    paths.map(async (path) => (await api.get(`/api/${path}`)).body),
  );
  return [calibrator.version, cuts(calibration), learning.strategy];
}

async function findThresholds(page) {
  await click(page, 'Find thresholds');
  await sees(page, 'of benign rows');
}

browserTest('Apply is all or nothing, wherever the connection is cut', async () => {
  const { api, page } = await start({ expected: [0] });
  const before = await stateOf(api);
  await findThresholds(page);
  const writes = /^(PATCH|PUT|POST .*activate$)/;

  const mend = await cutOff(page, writes);
  await click(page, 'Apply thresholds');
  await sees(page, 'goes through version 2, and no longer 1');
  await expectAccessible(page);
  await confirm(page, 'Apply');
  await sees(card(page, 'Go live'), 'cannot be reached');
  expect(await stateOf(api)).toEqual(before);
  mend();

  await answerLost(page, writes);
  await click(page, 'Apply thresholds');
  await confirm(page, 'Apply');
  await sees(page, 'c@2 is live');
  expect(await stateOf(api)).toEqual([2, await thresholdsFor(api, 0.05), 'off']);
});

browserTest('a calibrator is listed and can be switched after its dataset is deleted', async () => {
  const { api, page } = await start({ expected: [404] });
  await click(page, 'Delete');
  await confirm(page, 'Delete it');
  const list = card(page, 'Calibrators');
  await sees(list, 'd (deleted)');
  await sees(list, 'c@1 live');
  await expectAccessible(page);
  await click(list, 'Activate');
  await confirm(page, 'Activate');
  await sees(list, 'c@2 is live.');
  expect((await stateOf(api))[0]).toBe(2);

  // Another's rollback ends the message, and another dataset of that name is not the one it was fitted on.
  await upload(api, 'd', forecasts('other', 100));
  await ask(api, '/api/calibrators/c/activate', { version: 1 });
  await sees(list, 'c@1 live');
  await sees(page, 'Counted on 100 rows');
  await sees(list, 'd (deleted)');
  expect(await page.getByText(/c@2 is live|2\. Compare/).count()).toBe(0);
});

browserTest('a fit with no holdout says so, in its own row and under its thresholds', async () => {
  const { page } = await start({}, { holdout: undefined });
  const rowOf = (name) => card(page, 'Compare').getByRole('row').filter({ hasText: name });
  await findThresholds(page);
  await sees(page, 'was fitted on them, so there is no guarantee');
  await click(page, 'Choose c@1');
  await sees(rowOf('raw'), /^50[01] 50% held out/);
  await sees(rowOf('c@1'), /^50[01] 50% held out/);
  await sees(rowOf('c@2'), '1,000 no holdout');
});

browserTest('slow or failing, no thresholds outlive their goal', async () => {
  const { api, page } = await start({ expected: [500] });
  const goal = card(page, 'Set a goal');
  await findThresholds(page);
  await slow(page);
  await field(page, 'At most, %').fill('30');
  const late = page.waitForRequest(/evaluations\/threshold/);
  await click(page, 'Find thresholds');
  await late;
  await field(page, 'At most, %').fill('10');
  expect(await goal.locator('dd').count()).toBe(0);
  await click(page, 'Find thresholds');
  await sees(goal, (await thresholdsFor(api, 0.1)).join(' / '));

  const mend = await failing(page, /evaluations/);
  await field(page, 'At most, %').fill('20');
  await click(page, 'Find thresholds');
  await sees(goal, 'It broke');
  expect(await goal.locator('dd').count()).toBe(0);
  expect(await button(page, 'Apply thresholds').isDisabled()).toBe(true);
  await expectAccessible(page);
  mend();
  await click(goal, 'Try again');
  await sees(goal, (await thresholdsFor(api, 0.2)).join(' / '));
});

browserTest("a second user's changes show, and Apply does not overwrite them unseen", async () => {
  const { api, page } = await start();
  await findThresholds(page);
  await fit(api, { ...RECIPE, name: 'theirs', activate: false });
  await upload(api, 'newer', forecasts('newer', 100));
  await lookAgain(page);
  await button(page, 'Choose theirs@1').waitFor();
  expect(await field(page, 'Dataset').inputValue()).toBe('d');

  await click(page, 'Apply thresholds');
  await sees(page, 'go from 30 / 60 / 85');
  await api.patch('/api/calibration', thresholds(10, 20, 30));
  await confirm(page, 'Apply');
  await sees(page, 'has been changed meanwhile');
  expect((await stateOf(api)).slice(0, 2)).toEqual([1, [10, 20, 30]]);
  await click(page, 'Apply thresholds');
  await sees(page, 'go from 10 / 20 / 30');
  await confirm(page, 'Apply');
  await sees(page, 'Applied');
  expect(await stateOf(api)).toEqual([2, await thresholdsFor(api, 0.05), 'off']);
});
