import { expect } from 'vitest';
import {
  burst,
  observe,
  QUIET_DAYS,
  report,
  seen,
  sendLog,
  setThresholds,
  thresholdsOf,
  train,
} from '../support/attacks.ts';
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
import { ask } from '../support/datasets.ts';
import { cutOff, failing, lookAgain, slow } from '../support/network.ts';
import { startProcess } from '../support/process.ts';

const rowsOn = (page) => card(page, 'Attacks found').locator('tbody tr');
const ownOf = async (api) => (await thresholdsOf(api, 't', '&client_id=partner')).client?.A;

/** Tn is 14. A partner has two bursts, of 30 and then of 40, which raises take to 36 and 48. */
async function start(options = {}) {
  const api = await startProcess();
  await train(api, { A: 12 });
  await setThresholds(api, { tn: 14, tx: 18 });
  await observe(api, [seen(25, { A: 30 }, 'partner'), seen(26, { A: 40 }, 'partner')]);
  const page = await openConsole(api, 'attacks', options);
  return { api, page, small: rowsOn(page).nth(1), large: rowsOn(page).nth(0) };
}

async function raise(row) {
  await click(row, 'This was legitimate');
  await click(row, 'Raise for this client');
  await sees(row, 'Raised for');
}

browserTest('a burst that crosses a minute is one row, marked and raised whole', async () => {
  const api = await startProcess();
  const flood = (hours) =>
    [100, 40].map((count, i) => burst('1.1.1.1', hours + i / 60, count)).join('');
  await sendLog(api, QUIET_DAYS + flood(49));
  const page = await openConsole(api, 'attacks');
  await sees(page, '2 attacks, until');
  expect(await rowsOn(page).count()).toBe(1);
  await raise(page);
  await sees(page, 'The whole burst would pass');
  await expectAccessible(page);
  expect((await api.get('/api/attack/offenders?api=shop')).body.items).toEqual([]);
  expect((await sendLog(api, flood(50))).attacks).toBe(0);
});

browserTest(
  'taking back the earlier of two raises leaves the later, and then neither',
  async () => {
    const { api, page, small, large } = await start();
    await slow(page, /^(POST|PUT|DELETE)/, 100);
    await raise(small);
    await sees(small, 'still on the blocklist, with 1 attack not marked');
    await raise(large);
    await page.reload();
    await click(small, 'Take back');
    await sees(small, 'the thresholds stay as they are');
    await sees(small, 'The same traffic still passes');
    expect((await ownOf(api)).tn).toBe('48');

    await click(large, 'Take back');
    await sees(page, 'For partner, A goes back to the thresholds of all clients');
    await confirm(page, 'Yes');
    await sees(large, 'and so is the raise. The same traffic is an attack again');
    expect(await ownOf(api)).toBeUndefined();
    expect(await report(api)).toMatchObject([{ false_positive: false }, { false_positive: false }]);
  },
);

browserTest(
  'taking back the later leaves the earlier, and can be finished after a cut',
  async () => {
    const { api, page, small, large } = await start({ expected: [0] });
    await raise(small);
    await raise(large);
    const mend = await cutOff(page, /^PUT/);
    await click(large, 'Take back');
    await confirm(page, 'Yes');
    await sees(large, 'cannot be reached');
    mend();
    await click(large, 'Take back');
    await confirm(page, 'Yes');
    await sees(large, 'and so is the raise');
    expect((await ownOf(api)).tn).toBe('36');
    await sees(small, 'would pass');
  },
);

browserTest('"For all clients" never raises for one alone', async () => {
  const { api, small, large } = await start();
  await raise(small);
  await click(large, 'This was legitimate');
  await click(large, 'For all clients…');
  await sees(large, 'this client has thresholds of its own');
  expect((await ownOf(api)).tn).toBe('36');
  expect((await thresholdsOf(api)).user.A.tn).toBe('14');
});

browserTest("a second user's marks and thresholds show, and are not overwritten", async () => {
  const { api, page, small, large } = await start();
  await raise(large);
  const [, { id }] = await report(api);
  await ask(api, `/api/attack/report/${id}/false-positive`, {});
  await setThresholds(api, { tn: 70 }, { client_id: 'partner' });
  await lookAgain(page);
  await button(small, 'Take back').waitFor();
  await click(large, 'Take back');
  await sees(large, 'changed again since its raise');
  expect((await ownOf(api)).tn).toBe('70');

  await click(page, 'Edit t A');
  await field(page, 'Tn').fill('50');
  await setThresholds(api, { tn: 20 });
  await click(page, 'Set');
  await sees(page, 'has been changed meanwhile');
  await sees(page, '20 / 24');
  await click(page, 'Set');
  await sees(page, '50 / 54');
});

browserTest(
  'new attacks wait to be asked for, and rows that they push down stay current',
  async () => {
    const { api, page, small } = await start();
    await sees(small, 'partner');
    await observe(
      api,
      Array.from({ length: 10 }, (_, i) => seen(27, { A: 99 }, `new${i}`)),
    );
    await button(page, 'Show new attacks').waitFor();
    expect(await rowsOn(page).count()).toBe(2);
    await raise(small);
    await click(page, 'Show new attacks');
    await sees(page, 'new9');
  },
);

browserTest(
  'a failing or slow answer leaves no rows or thresholds of another question',
  async () => {
    const { api, page, large } = await start({ expected: [422, 500] });
    await setThresholds(api, { tn: 15 }, { client_id: 'other' });
    let mend = await failing(page, /dry_run/);
    await click(large, 'This was legitimate');
    await sees(large, 'It broke');
    expect(await button(page, 'Raise for this client').count()).toBe(0);
    await expectAccessible(page);
    mend();
    await click(large, 'Try again');
    await sees(large, 'raise A to Tn 48');

    mend = await failing(page, /report\?/);
    await field(page, 'Type').selectOption('t');
    await sees(card(page, 'Attacks found'), 'It broke');
    expect(await rowsOn(page).count()).toBe(0);
    mend();
    await click(page, 'Try again');
    await button(large, 'Take back').waitFor();

    await slow(page);
    await field(page, 'For').selectOption('other');
    expect(await card(page, 'Thresholds by variable').getByText('14 / 18').count()).toBe(0);
    await sees(page, '15 / 19');
    await click(page, 'Edit t A');
    await field(page, 'Tx').fill('5');
    await click(page, 'Set');
    await sees(page, /^Tx must be at least 1 above Tn, 15/);
  },
);
