import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import {
  browserTest,
  button,
  card,
  click,
  expectAccessible,
  field,
  openConsole,
  sees,
} from '../support/browser.ts';
import { upload } from '../support/datasets.ts';
import { failing, slow } from '../support/network.ts';
import { startProcess } from '../support/process.ts';
import { fixture } from '../support/tables.ts';

const choose = (page, name, content) =>
  page
    .locator('[type=file]')
    .setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });
const optionsOf = (page, label) => field(page, label).locator('option').allTextContents();
const headings = (page) => card(page, 'First rows').getByRole('columnheader').allTextContents();

browserTest(
  'the outcomes and their positive value are picked from what the file holds',
  async () => {
    const api = await startProcess();
    const page = await openConsole(api, 'scores', { viewport: { width: 360, height: 740 } });
    const rows = ['0,9;Betrug;web', '0,2;ok;ios', '0,4;unklar;web'];
    await choose(
      page,
      'März.csv.gz',
      gzipSync(`Export vom Montag\np;Urteil;os\n${rows.join('\n')}`),
    );
    await sees(page, 'Counted 3 rows and 3 columns');
    await sees(page, 'Left out 1 line above the table');
    expect(await headings(page)).toEqual(['p', 'Urteil', 'os']);
    await field(page, 'Column of outcomes').selectOption('Urteil');
    await expect
      .poll(() => optionsOf(page, 'Value that means 1'))
      .toEqual(['choose', 'Betrug', 'ok', 'unklar']);
    await click(page, 'Upload');
    await sees(page, 'Choose the “Value that means 1”');
    await expectAccessible(page);
    expect(await api.list('/api/datasets')).toEqual([]);

    await field(page, 'Value that means 1').selectOption('Betrug');
    await field(page, 'Dataset name').fill('march');
    await click(page, 'Upload');
    await sees(page, 'Stored 3 rows as march, 1 of them with the outcome 1');
    await sees(page, 'holds more than two labels');
    expect(await api.list('/api/datasets')).toMatchObject([{ label: 'Urteil', positives: 1 }]);
  },
);

browserTest('every format is previewed, and stored at the first try', async () => {
  const api = await startProcess();
  const page = await openConsole(api, 'scores');
  const { rows, positives, columns } = await upload(api, 'plain', fixture('holdout.csv'));
  for (const name of ['openpyxl.xlsx', 'snappy.parquet', 'split.json.txt', 'records.json.txt']) {
    await choose(page, name, fixture(`holdout-${name}`));
    await button(page, 'Upload').waitFor();
    expect(await headings(page), name).toEqual(columns);
    await click(page, 'Upload');
    await sees(page, `Stored ${rows} rows as ${name.split('.')[0]}, ${positives} of them`);
  }
});

browserTest('what the service cannot tell is asked for in the words of the form', async () => {
  const api = await startProcess();
  await upload(api, 'bare', 'score,label\n1,1\n0,0');
  const page = await openConsole(api, 'scores', { expected: [409, 422] });
  await choose(page, 'bare.txt', '0.9 1\n-1 1\n0.2 0\n-999 0');
  await sees(page, 'if there is no header, tick “No header”');
  await expectAccessible(page);
  await field(page, 'No header').check();
  await sees(page, 'set “Values that mean missing” to -1; -999');
  await field(page, 'Values that mean missing').fill('-1; -999');
  await card(page, 'First rows').getByText('–').nth(1).waitFor();
  await click(page, 'Upload');
  await sees(page, 'The dataset bare exists; delete it first');
  await field(page, 'Dataset name').fill('two words');
  await click(page, 'Upload');
  await sees(page, 'The name must have up to 128 letters');
  await field(page, 'Dataset name').fill('mended');
  await click(page, 'Upload');
  await sees(page, 'Stored 4 rows as mended');
  expect((await api.get('/api/datasets/mended')).body).toMatchObject({
    label: 'c2',
    profiles: [{ missing: 2 }, {}],
  });

  await choose(page, 'years.csv', 'truth,2025\nyes,0.9\nno,0.1');
  await sees(page, 'looks like data');
  await field(page, 'A name in the header').fill('truth');
  await click(page, 'Upload');
  await sees(page, 'Stored 2 rows as years, 1 of them');
});

browserTest('a preview is of the file now chosen, also when it is slow or fails', async () => {
  const api = await startProcess();
  const page = await openConsole(api, 'scores', { expected: [500] });
  await slow(page, /PUT/);
  await choose(page, 'a.csv', 'first,label\n0.1,0\n0.9,1');
  await sees(page, 'first');
  const mend = await failing(page, /PUT/);
  await choose(page, 'a.csv', 'second,label\n0.1,0\n0.9,1');
  await sees(page, 'It broke');
  expect(await card(page, 'First rows').count()).toBe(0);
  mend();
  await click(page, 'Try again');
  await click(page, 'Upload');
  await sees(page, 'Stored 2 rows as a');
  expect((await api.get('/api/datasets/a')).body.columns).toEqual(['second', 'label']);
});
