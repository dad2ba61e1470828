import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import {
  browserTest,
  card,
  click,
  confirm,
  expectAccessible,
  field,
  openConsole,
  sees,
} from '../support/browser.ts';
import { upload } from '../support/datasets.ts';
import { failing, lookAgain, slow } from '../support/network.ts';
import { decide, onPolicy, putPolicy, SIMPLE } from '../support/policies.ts';
import { startProcess } from '../support/process.ts';

const cellsOf = (scope, text) =>
  scope.getByRole('row').filter({ hasText: text }).getByRole('cell').allTextContents();
const expectRow = (scope, text, cells) =>
  expect
    .poll(() => cellsOf(scope, text), { timeout: 20_000 })
    .toEqual(cells.map((cell) => expect.stringMatching(`^\\s*${cell}`)));

browserTest('rates are shown by segment, and they and drift stay current', async () => {
  const api = await startProcess();
  await putPolicy(api, SIMPLE);
  for (const [event_id, face] of [0.1, 0.7, 0.9, 0.9].entries())
    await decide(api, face, { event_id, segment: { os: 'web' } });
  await decide(api, 0.9, { segment: { os: 'ios' } });
  await onPolicy(api, 'outcomes', { event_id: 0, label: 1 });
  await onPolicy(api, 'outcomes', { event_id: 2, label: 1 });
  await onPolicy(api, 'outcomes', { event_id: 3, label: 0, segment: { attack: 'replay' } });
  const page = await openConsole(api, 'policies', { expected: [500] });
  const rates = card(page, 'Rates by segment');
  // Decisions; accept, retry and reject; false accepts and false rejects.
  await expectRow(rates, 'web', ['web', '4', '50.0%', '25.0%', '25.0%', '100.0%', '50.0%']);
  await expectRow(rates, 'ios', ['ios', '1', '100.0%', '0.0%', '0.0%', 'no outcome', 'no outcome']);
  await sees(page, 'An error rate is unknown where no outcome');
  await expectAccessible(page);

  await decide(api, 0.1, { segment: { os: 'ios' } });
  await lookAgain(page);
  await expectRow(rates, 'ios', ['ios', '2', '50.0%', '0.0%', '50.0%', 'no outcome', 'no outcome']);
  await sees(card(page, 'Rates over time'), /^6 counted/);
  await sees(card(page, 'Drift'), '0 → 6');

  const mend = await failing(page, /segment_by=attack/);
  await field(page, 'Rates by').selectOption('attack');
  await sees(rates, 'It broke');
  expect(await rates.getByRole('table').count()).toBe(0);
  mend();
  await click(rates, 'Try again');
  await sees(rates, 'replay');
});

browserTest(
  "the gate's rule for no quality is shown and edited, and the example passes it",
  async () => {
    const api = await startProcess();
    const page = await openConsole(api, 'policies');
    await field(page, 'Policy name').fill('p');
    await field(page, 'A high score is').selectOption('good');
    await click(page, 'Create');
    await sees(card(page, 'Bands of version 1'), 'No quality given: retry');
    const { stdout } = await promisify(exec)(await page.locator('pre').textContent());
    expect(JSON.parse(stdout)).toMatchObject({ action: 'accept', band: 'confident', warnings: [] });

    await click(page, 'Edit bands and gate');
    await field(page, 'With no quality given').selectOption('');
    await expectAccessible(page);
    await click(page, 'Save as a new version');
    await sees(card(page, 'Bands of version 2'), 'No quality given: the gate is skipped');
    expect((await api.get('/api/policies/p@2')).body.quality_gate).toEqual({
      min: 0.4,
      action: 'retry',
    });

    await click(page, 'Edit bands and gate');
    await field(page, 'Least quality').fill('');
    await click(page, 'Save as a new version');
    await sees(card(page, 'Bands of version 3'), 'No quality gate');
  },
);

browserTest('a backtest ends with its question, also when it is slow or fails', async () => {
  const api = await startProcess();
  await putPolicy(api, SIMPLE);
  await upload(api, 'd', 'good,bad,label\n0.9,0.1,1\n0.1,0.9,0');
  const page = await openConsole(api, 'policies', { expected: [422, 500] });
  const trial = card(page, 'Backtest');
  const expectErrors = (share, rows = '2') =>
    expectRow(trial, 'All', ['All', '1', rows, '50.0%', '50.0%', share, share]);
  await click(page, 'Run backtest');
  await sees(trial, 'Choose the column of "face"');
  await field(page, 'Column of face').selectOption('good');
  await click(page, 'Run backtest');
  await expectErrors('0.0%');
  await sees(trial, 'This policy accepts label 1');

  await slow(page);
  await field(page, 'Column of face').selectOption('bad');
  expect(await trial.getByRole('table').count()).toBe(0);
  await click(page, 'Run backtest');
  await expectErrors('100.0%');

  const mend = await failing(page, /backtest/);
  await field(page, 'Column of face').selectOption('good');
  await click(page, 'Run backtest');
  await sees(trial, 'It broke');
  expect(await trial.getByRole('table').count()).toBe(0);
  mend();
  await click(trial, 'Try again');
  await expectErrors('0.0%');
  await click(page, 'Tune');
  await sees(trial, '“False rejects, at most %” takes');

  await api.delete('/api/datasets/d');
  await upload(api, 'd', 'good,label\n0.9,0\n0.1,1\n0.9,0\n0.1,1');
  await lookAgain(page);
  await expectErrors('100.0%', '4');
});

browserTest('a draft ends with a rollback, and a message with what it was about', async () => {
  const api = await startProcess();
  for (let i = 0; i < 2; i++) await putPolicy(api, SIMPLE);
  const page = await openConsole(api, 'policies');
  await slow(page, /^POST/);
  await click(page, 'Edit bands and gate');
  await field(page, 'Name').fill('typed');
  await page.reload();
  expect(await field(page, 'Name').inputValue()).toBe('typed');
  await click(page, 'Activate version 1');
  await confirm(page, 'Activate');
  await sees(page, 'Version 1 is now live');
  expect(await page.getByText('not saved').count()).toBe(0);

  await onPolicy(api, 'activate', { version: 2 });
  await page.getByText('Version 1 is now live').waitFor({ state: 'detached' });
});

browserTest("a second user's version shows, and is not replaced unseen", async () => {
  const api = await startProcess();
  await putPolicy(api, SIMPLE);
  await decide(api, 0.9);
  await putPolicy(
    api,
    { ...SIMPLE, quality_gate: { min: 0.4, on_missing: 'review' } },
    'p?activate=false',
  );
  const page = await openConsole(api, 'policies', { expected: [412] });
  await click(page, 'Activate version 2');
  await sees(page, '1 decision goes from accept to review');
  await expectAccessible(page);
  await putPolicy(api, SIMPLE);
  await putPolicy(api, SIMPLE, 'another');
  await sees(page, 'Bands of version 3');
  await confirm(page, 'Activate');
  await sees(page, 'has been changed meanwhile');
  expect((await api.get('/api/policies/p')).body.version).toBe(3);
  expect(await field(page, 'Policy').inputValue()).toBe('p');
});
