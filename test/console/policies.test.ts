import { expect } from 'vitest';
import {
  browserTest,
  click,
  expectAccessible,
  field,
  openConsole,
  sees,
} from '../support/browser.ts';
import { upTo } from '../support/changes.ts';
import { rowsOf, upload } from '../support/datasets.ts';
import { jobTest } from '../support/hands.ts';
import { decide, putPolicy, SIMPLE } from '../support/policies.ts';
import { startProcess } from '../support/process.ts';

jobTest(
  'a policy is made from a template, edited, tuned, tested and activated',
  async (api, page, hand) => {
    const places = upTo(399, 0);
    await upload(
      api,
      'd',
      rowsOf(
        places.map((i) => (i % 2 ? 0.4 : 0) + i / 700),
        places.map((i) => i % 2),
      ),
    );
    await hand.follow('Policies');
    await hand.type('Policy name', 'p');
    await hand.pick('Template', 'account_recovery');
    await hand.type('Name of the score', 'face');
    await hand.pick('A high score is', 'good');
    await hand.press('Create');

    await hand.press('Edit bands and gate');
    await hand.type('Name', 'fake');
    await expectAccessible(page);
    await hand.press('Add one after');
    await hand.press('Remove', page.getByRole('group', { name: 'Band 2' }));
    await hand.press('Save as a new version');
    await sees(page, 'Bands of version 2');

    await hand.pick('Column of face', 'score');
    await hand.type('False accepts, at most %', '5');
    await hand.type('False rejects, at most %', '5');
    await hand.press('Tune');
    await sees(page, 'Tuned as version 3');
    await hand.pick('Against', '1');
    await hand.press('Run backtest');
    await sees(page, /rows go from reject to accept/);

    await hand.press('Activate version 3');
    await sees(page, 'No version is live so far');
    expect((await api.get('/api/policies/p')).status).toBe(404);
    await hand.confirm('Activate');
    await sees(page, 'Version 3 is now live');
    expect(await decide(api, 0.01, { quality: 1 })).toMatchObject({
      policy_version: 3,
      band: 'fake',
      action: 'reject',
    });
  },
);

browserTest(
  'a new policy never replaces one, and a cut is edited without losing the other rules',
  async () => {
    const api = await startProcess();
    await putPolicy(api, { ...SIMPLE, flags: { injection: 'reject' } });
    const page = await openConsole(api, 'policies?new=1', { expected: [412] });
    await field(page, 'Policy name').fill('p');
    await field(page, 'A high score is').selectOption('good');
    await click(page, 'Create');
    await sees(page, 'There is a policy named p already');
    await click(page, 'Edit bands and gate');
    await field(page.getByRole('group', { name: 'Band 3' }), 'From').fill('0.95');
    await click(page, 'Save as a new version');
    await sees(page, 'Saved as version 2');
    expect(await api.list('/api/policies/p/versions')).toMatchObject([
      { active: false, bands: [{}, {}, { from: 0.95 }], flags: { injection: 'reject' } },
      { active: true },
    ]);
  },
);

browserTest('long names and close cuts stay readable on a phone', async () => {
  const api = await startProcess();
  const name = 'n'.repeat(60);
  const bands = [
    { name, action: 'accept' },
    { name: 'b', from: -0.99993, action: 'review' },
    { name: 'c', from: -0.99991, action: 'reject' },
  ];
  await putPolicy(api, { inputs: [{ name }], bands });
  await upload(api, name, rowsOf([0, 1], [0, 1]));
  await decide(api, 0, { segment: { [name]: name } });
  const page = await openConsole(api, 'policies', { viewport: { width: 360, height: 740 } });
  await sees(page, 'review from -0.99993, reject from -0.99991');
  await page.getByLabel('Drift by').waitFor();
  await expectAccessible(page);
});

browserTest(
  'a new policy asks what a high score is, and rejects it if that is a threat',
  async () => {
    const api = await startProcess();
    const page = await openConsole(api, 'policies');
    await field(page, 'Policy name').fill('p');
    await click(page, 'Create');
    await sees(page, 'Choose what “A high score is”');
    await field(page, 'A high score is').selectOption('threat');
    await click(page, 'Create');
    await sees(page, 'Created p');
    expect((await api.get('/api/policies/p@1')).body.bands).toEqual([
      { name: 'confident', from: 0, action: 'accept' },
      { name: 'uncertain', from: 0.1, action: 'retry' },
      { name: 'high_risk', from: 0.4, action: 'reject' },
    ]);
  },
);
