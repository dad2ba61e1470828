import { expect } from 'vitest';
import { observe, report, seen, thresholdsOf, train } from '../support/attacks.ts';
import { browserTest, click, openConsole, sees } from '../support/browser.ts';
import { cuts, falsePositive, miss } from '../support/client.ts';
import { ask, forecasts, rowsOf, upload } from '../support/datasets.ts';
import { BANDS, decide, putPolicy, SIMPLE } from '../support/policies.ts';
import { startProcess } from '../support/process.ts';

const saved = async (api) => cuts((await api.get('/api/calibration')).body);
const slider = (page, name) => page.getByRole('slider', { name });

/** Forty false alarms at 65, and forty threats at 90, with the thresholds still at 30/60/85. */
async function startWithEvidence() {
  const api = await startProcess();
  await api.patch('/api/calibration/learning', { strategy: 'off' });
  const feedback = [falsePositive(65), { feedback_type: 'correct', risk_score: 90 }];
  await ask(api, '/api/feedback/batch', { feedback: Array(40).fill(feedback).flat() });
  return api;
}

browserTest('thresholds are dragged, previewed, saved, rolled back and reset', async () => {
  const api = await startWithEvidence();
  const page = await openConsole(api, '');
  const track = await slider(page, 'medium_threshold').boundingBox();
  const pointAt = (score) => [track.x + 11 + ((track.width - 22) * score) / 100, track.y + 13];
  await page.mouse.move(...pointAt(60));
  await page.mouse.down();
  await page.mouse.move(...pointAt(99), { steps: 4 });
  expect(await slider(page, 'medium_threshold').inputValue()).toBe('84');
  await page.mouse.move(...pointAt(70));
  await sees(page, '−40 from 40');
  await page.mouse.up();
  await slider(page, 'low_threshold').press('ArrowLeft');
  expect(await saved(api)).toEqual([30, 60, 85]);

  await click(page, 'Save');
  await sees(page, 'Saved 29 / 70 / 85');
  expect(await saved(api)).toEqual([29, 70, 85]);
  await slider(page, 'low_threshold').press('ArrowLeft');
  await click(page, 'Roll back to version 1');
  await sees(page, 'Rolled back');
  await sees(page, 'medium from 30');
  expect(await saved(api)).toEqual([30, 60, 85]);

  const { targets } = (await api.get('/api/calibration/recommendation')).body;
  await click(page, 'Apply recommendation');
  await sees(page, `Saved ${cuts(targets).join(' / ')}`);
  expect(await saved(api)).toEqual(cuts(targets));
  expect(targets.medium_threshold).toBeGreaterThan(65);
  await click(page, 'Reset to defaults');
  await sees(page, 'Reset to the defaults');
  expect(await saved(api)).toEqual([30, 60, 85]);

  await page.getByLabel('Strategy').selectOption('evidence');
  await click(page, 'Save learning');
  await sees(page, 'The strategy is evidence');
  expect((await api.get('/api/calibration/learning')).body.strategy).toBe('evidence');
});

browserTest(
  "a save over someone else's change is caught, and one over mere counts is not",
  async () => {
    const api = await startWithEvidence();
    const page = await openConsole(api, 'thresholds', { expected: [412] });
    await slider(page, 'low_threshold').press('ArrowRight');
    await api.post('/api/feedback', miss(10));
    await click(page, 'Save');
    await sees(page, 'Saved 31 / 60 / 85');

    await slider(page, 'low_threshold').press('ArrowRight');
    await api.patch('/api/calibration', { high_threshold: 95 });
    await click(page, 'Save');
    await sees(page, /Not saved.*from 31 \/ 60 \/ 85 to 31 \/ 60 \/ 95/);
    expect(await saved(api)).toEqual([31, 60, 95]);
    await click(page, 'Save');
    await sees(page, 'Saved 32 / 60 / 85');
  },
);

browserTest(
  'review lists audit picks first, and one click gives feedback and shows the move',
  async () => {
    const api = await startProcess();
    await api.patch('/api/calibration/learning', { audit_rate: 1 });
    await api.post('/api/events', { event_id: 'quiet', risk_score: 10 });
    await api.post('/api/events', { event_id: 'a/loud one', risk_score: 75 });
    const page = await openConsole(api, 'review');
    expect(await page.locator('tbody tr').first().textContent()).toMatch(/^quiet audit/);

    await click(page, 'False positive');
    await sees(page, '30 / 60 / 85 → 33 / 63 / 88');
    await page.locator('[role=status]:focus').waitFor();
    expect(await api.list('/api/feedback')).toMatchObject([
      { event_id: 'a/loud one', feedback_type: 'false_positive' },
    ]);
    await click(page, 'Withdraw');
    await sees(page, 'Withdrawn');
    expect(await api.list('/api/feedback')).toEqual([]);
  },
);

browserTest(
  'a dropped file is stored, fitted, and compared before and after by segment',
  async () => {
    const api = await startProcess();
    const rows = ['ios', 'web'].flatMap((os) => forecasts(os, 600, { os }, (p) => p ** 3));
    const csv = `os;fraud;p\n${rows.map(({ os, label, score }) => `${os};${label};${score}`).join('\n')}`;
    const page = await openConsole(api, 'scores', { expected: [422] });
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'my holdout.csv'));
      return transfer;
    }, csv);
    await page.locator('.drop').dispatchEvent('drop', { dataTransfer });

    await page.getByLabel('Column of outcomes').fill('truth');
    await click(page, 'Upload');
    const refusal = await api.put('/api/datasets/x?label=truth', csv);
    expect(await page.getByRole('alert').textContent()).toBe(refusal.body.detail);
    await page.getByLabel('Column of outcomes').fill('fraud');
    await click(page, 'Upload');
    await page.getByRole('img', { name: 'The distribution of p in both classes' }).waitFor();

    await page.getByLabel('Segment by').selectOption('os');
    await page.getByLabel('Method').selectOption('isotonic');
    await click(page, 'Fit');
    const diagram = page.getByRole('img', { name: 'Reliability diagram: os: web' });
    await diagram.waitFor();
    expect(await diagram.locator('path.series').count()).toBe(2);
    expect((await api.get('/api/calibrators/my-holdout-p')).body).toMatchObject({
      method: 'isotonic',
      score: 'p',
      segment_by: 'os',
      rows: 1200,
    });
  },
);

browserTest('one version of a policy is tested against another, and activated', async () => {
  const api = await startProcess();
  await putPolicy(api, SIMPLE);
  await putPolicy(
    api,
    { ...SIMPLE, bands: BANDS.with(2, { ...BANDS[2], from: 0.95 }) },
    'p?activate=false',
  );
  await upload(api, 'd', rowsOf([0.1, 0.9, 0.9, 0.99], [0, 0, 1, 1]));
  await decide(api, 0.9);
  const page = await openConsole(api, 'policies');
  await page.getByLabel('Column of face').selectOption('score');
  await click(page, 'Run backtest');
  await sees(page, '2 rows go from accept to retry');
  await sees(page, 'insufficient data');

  await click(page, 'Activate version 2');
  await sees(page, 'Version 2 is now active');
  await sees(page.getByRole('listitem'), 'from 0.95');
  expect(await decide(api, 0.9)).toMatchObject({ policy_version: 2, action: 'retry' });
});

browserTest(
  'a legitimate client leads to the suggested raise, which can be handed back',
  async () => {
    const api = await startProcess();
    await train(api, { A: 12 });
    await observe(api, [seen(25, { A: 30 }, 'partner'), seen(26, { A: 40 }, 'partner')]);
    const page = await openConsole(api, 'attacks');
    await sees(page, '12 / 16');
    await click(page, 'This was legitimate');
    await sees(page, /raise A to Tn 40 and Tx 41, for all clients.*clear 1 other attack/);
    await page.getByRole('button', { name: 'This was legitimate' }).last().click();
    await sees(page, 'raise A to Tn 30');
    await click(page, 'Apply raise');
    await sees(page, 'now passes');
    // The second suggestion has become a fall, and is dropped.
    await click(page, 'Apply raise');
    await sees(page, 'would pass under the thresholds now in force');
    expect((await thresholdsOf(api)).user).toEqual({ A: { tn: '40', tx: '41' } });
    expect((await report(api)).map(({ false_positive }) => false_positive)).toEqual([true, true]);

    await click(page, 'Edit t A');
    await page.getByLabel('Tn', { exact: true }).fill('50');
    await click(page, 'Set');
    await sees(page, '50 / 51');
    await click(page, 'Hand back');
    await sees(page, 'in system mode');
    expect(await thresholdsOf(api)).not.toHaveProperty('user');
  },
);

browserTest('a table with no outcomes is stored, explained and deleted', async () => {
  const api = await startProcess();
  const page = await openConsole(api, 'scores');
  const file = { name: 'counts.csv', mimeType: 'text/csv', buffer: Buffer.from('day,n\na,1\nb,2') };
  await page.locator('[type=file]').setInputFiles(file);
  await page.getByLabel('Column of outcomes').fill('');
  await click(page, 'Upload');
  await sees(page, 'this dataset has no outcomes');
  page.once('dialog', (dialog) => dialog.accept());
  await click(page, 'Delete');
  await sees(page, 'No datasets yet');
  expect(await api.list('/api/datasets')).toEqual([]);
});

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
  await sees(page, '-0.99993 / -0.99991');
  await page.getByLabel('Drift by').waitFor();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});
