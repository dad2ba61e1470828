import { expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import { expectRefusal, upload } from '../../support/datasets.ts';
import { fixture, formOf } from '../../support/tables.ts';

const PREVIEW = '/api/datasets/d?dry_run=true&labelled=false';

test('a dry run tells what each column holds, and stores nothing', async () => {
  const api = await startApp();
  const rows = Array.from({ length: 101 }, (_, i) => `${i},5;${i % 2 ? 'Fraud' : 'ok'};yes`);
  const { status, body } = await api.put(PREVIEW, `p;truth;seen\n;FRAUD;no\n${rows.join('\n')}`);
  expect([status, body.dry_run, body.rows]).toEqual([200, true, 102]);
  expect(body.preview).toMatchObject([
    { name: 'p', type: 'number', cells: [null, '0.5', '1.5', '2.5', '3.5'], values: null },
    { name: 'truth', type: 'text', values: ['Fraud', 'ok'], needs_positive: true },
    { name: 'seen', values: ['no', 'yes'], needs_positive: false },
  ]);
  expect(await api.list('/api/datasets')).toEqual([]);
});

test('it reads every format as an upload does, also from a form or under a taken name', async () => {
  const api = await startApp();
  const { rows, positives, columns } = await upload(api, 'd', fixture('holdout.csv'));
  for (const name of ['openpyxl.xlsx', 'zstd.parquet', 'columns.json.txt']) {
    const { body } = await api.put('/api/datasets/d?dry_run=true', fixture(`holdout-${name}`));
    expect(body, name).toMatchObject({ rows, positives, columns });
    expect(body.preview[1], name).toMatchObject({ name: 'label', needs_positive: false });
  }
  const form = await formOf(['file', fixture('holdout.csv')], ['dry_run', 'true']);
  expect((await api.post('/api/datasets/form', ...form)).status).toBe(200);
  expect(await api.list('/api/datasets')).toHaveLength(1);
});

test('a label finds its header there, before its values are known', async () => {
  const api = await startApp();
  const file = 'truth,2025\nfraud,0.9\nok,0.1';
  expectRefusal(await api.put(PREVIEW, file), 422, /looks like data/);
  expect((await api.put(`${PREVIEW}&label=truth`, file)).body.columns).toEqual(['truth', '2025']);
});
