import { expect } from 'vitest';
import {
  browserTest,
  click,
  expectAccessible,
  field,
  openConsole,
  sees,
} from '../support/browser.ts';
import { cuts } from '../support/client.ts';
import { ask, forecasts } from '../support/datasets.ts';
import { jobTest } from '../support/hands.ts';
import { startProcess } from '../support/process.ts';

const ROWS = ['ios', 'web'].flatMap((os) => forecasts(os, 800, { os }, (p) => p ** 3));
const CSV = `os;fraud;p\n${ROWS.map(({ os, label, score }) => `${os};${label};${score}`).join('\n')}`;

jobTest('a file becomes live thresholds', async (api, page, hand) => {
  await hand.follow('Scores');
  await hand.choose('my holdout.csv', CSV);
  await hand.press('Upload');

  await hand.type('Hold out, %', '40');
  await hand.pick('Segment by', 'os');
  await hand.pick('Method', 'isotonic');
  await hand.press('Fit');
  const diagram = page.getByRole('img', { name: 'Reliability diagram: os: web' });
  await diagram.waitFor();
  expect(await diagram.locator('path.series').count()).toBe(2);
  await hand.pick('Method', 'min_max');
  await hand.press('Fit');
  await sees(page, 'no reliability to draw');
  expect(await page.getByRole('img', { name: 'Reliability' }).count()).toBe(0);
  expect(await api.list('/api/calibrators/my-holdout-p/versions')).toMatchObject([
    { active: false },
    { active: false, holdout: 0.4 },
  ]);

  await hand.press('Choose my-holdout-p@1');
  await diagram.waitFor();
  await hand.type('At most, %', '10');
  await hand.press('Find thresholds');
  await sees(page, 'of benign rows');
  await expectAccessible(page);
  await hand.press('Activate my-holdout-p@1');
  await hand.confirm('Activate');
  await sees(page, 'my-holdout-p@1 is live.');
  await hand.press('Apply thresholds');
  await hand.confirm('Apply');
  await sees(page, 'Applied');

  const goal = {
    dataset: 'my-holdout',
    calibrator: 'my-holdout-p',
    part: 'test',
    max_false_positive_rate: 0.1,
  };
  const { thresholds } = await ask(api, '/api/evaluations/threshold', goal);
  expect(cuts((await api.get('/api/calibration')).body)).toEqual(cuts(thresholds));
  expect((await api.get('/api/calibration/learning')).body.strategy).toBe('off');
  expect((await api.get('/api/calibrators/my-holdout-p')).body).toMatchObject({
    version: 1,
    method: 'isotonic',
    segment_by: 'os',
  });
});

browserTest('a dropped table with no outcomes is stored, explained and deleted', async () => {
  const api = await startProcess();
  const page = await openConsole(api, 'scores', { expected: [404] });
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['day,n\na,1\nb,2'], 'counts.csv'));
    return transfer;
  });
  await page.locator('.drop').dispatchEvent('drop', { dataTransfer });
  await field(page, 'Column of outcomes').selectOption('');
  await click(page, 'Upload');
  await sees(page, 'this dataset has no outcomes');
  await click(page, 'Delete');
  await click(page, 'Delete it');
  await sees(page, 'No datasets yet');
  expect(await api.list('/api/datasets')).toEqual([]);
});
