import { expect } from 'vitest';
import {
  burst,
  observe,
  QUIET_DAYS,
  report,
  seen,
  setThresholds,
  stateOf,
  thresholdsOf,
  train,
} from '../support/attacks.ts';
import {
  browserTest,
  button,
  click,
  expectAccessible,
  field,
  isGone,
  openConsole,
  sees,
} from '../support/browser.ts';
import { jobTest } from '../support/hands.ts';
import { startProcess } from '../support/process.ts';

jobTest(
  'a log is uploaded, and an attack is marked, let through for its client alone, and taken back',
  async (api, page, hand) => {
    const client = '203.0.113.1';
    await hand.follow('Attacks');
    await hand.choose('access.log', QUIET_DAYS + burst(client, 49, 2300));
    await hand.type('Name of the API', 'shop');
    const progress = page.getByRole('progressbar').waitFor();
    await hand.press('Upload');
    await progress;
    await sees(
      page,
      'Counted 2,780 lines of the format common, from 41 clients, and found 1 attack',
    );
    await sees(page, 'The next update comes with newer traffic');
    expect(await hand.download('Download addresses')).toBe(`${client}\n`);

    // The suggestion lets a fifth more than the peak pass.
    await hand.press('This was legitimate');
    await hand.press('For all clients…');
    await sees(page, 'more than double Tn of variable A, from 20 to 2760');
    await hand.confirm('Cancel');
    await expectAccessible(page);
    await hand.press('Raise for this client');
    await sees(page, `Raised for ${client}`);
    expect(await thresholdsOf(api, 'flooding_attack')).not.toHaveProperty('user');
    expect((await thresholdsOf(api, 'flooding_attack', `&client_id=${client}`)).client.A.tn).toBe(
      '2760',
    );

    await hand.press('Take back');
    await hand.confirm('Yes');
    await sees(page, 'and so is the raise');
    expect(await report(api)).toMatchObject([{ false_positive: false }]);
    expect((await stateOf(api)).clients).toEqual([]);
  },
);

browserTest(
  'a raise that has become a fall is dropped, and a threshold is set and handed back',
  async () => {
    const api = await startProcess();
    await train(api, { A: 12 });
    await setThresholds(api, { tn: 14, tx: 18 });
    await observe(api, [seen(25, { A: 30 }, 'partner'), seen(26, { A: 40 }, 'partner')]);
    const page = await openConsole(api, 'attacks');
    for (const tn of [48, 36]) {
      await click(page, 'This was legitimate');
      await sees(page, `raise A to Tn ${tn}`);
    }
    await click(page, 'For all clients…');
    await sees(page, 'let 1 other reported attack pass');
    await click(page, 'Raise for all');
    await sees(page, 'Raised for all clients');
    await sees(page.getByRole('row').nth(2), 'would pass under the thresholds now in force');
    expect(await button(page, 'Raise for this client').count()).toBe(0);
    expect((await thresholdsOf(api)).user).toEqual({ A: { tn: '48', tx: '49' } });
    await click(page, 'Take back');
    await page.getByRole('dialog').press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await isGone(page, 'Working…');
    await click(page, 'Take back');
    await click(page, 'Yes');
    await sees(page, 'and so is the raise');
    expect((await thresholdsOf(api)).user).toEqual({ A: { tn: '14', tx: '18' } });

    await click(page, 'Edit t A');
    await field(page, 'Tn').fill('50');
    await click(page, 'Set');
    await sees(page, '50 / 54');
    await click(page, 'Hand back');
    await sees(page, 'in system mode');
    expect(await thresholdsOf(api)).not.toHaveProperty('user');
  },
);

browserTest(
  'what was typed for one API is not carried to another, and an unknown one is named',
  async () => {
    const api = await startProcess();
    for (const name of ['bank', 'shop']) await train(api, { A: 12 }, name);
    const page = await openConsole(api, 'attacks?api=shpo');
    await sees(page, 'There is no API named “shpo”');
    await click(page, 'Edit t A');
    await field(page, 'Tn').fill('777');
    await field(page, 'API').selectOption('shop');
    await field(page, 'Tn').waitFor({ state: 'detached' });
  },
);
