import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fileInForm } from '../../src/http/forms.ts';
import { startApp } from '../support/app.ts';
import { expectRefusal } from '../support/datasets.ts';
import { fixture, formOf } from '../support/tables.ts';

const CSV = Buffer.from('score,won\n0.5,good\n-1,bad\n');
const file = ['file', CSV];

test('a form gives a table, and options before or after it', async () => {
  const api = await startApp();
  const form = await formOf(
    ['label', 'won'],
    file,
    ['positive', 'bad'],
    ['missing', '-1'],
    ['missing', '-2'],
    ['sheet', ''],
  );
  const { body } = await api.post('/api/datasets/a?label=won', ...form);
  expect(body).toMatchObject({ rows: 2, positives: 1, label: 'won', warnings: [] });
  const workbook = await formOf(['upload', fixture('kept.xlsx')], ['sheet', 'Old']);
  expect((await api.put('/api/datasets/b', ...workbook)).body.rows).toBe(1);
});

test('a log in a form is the same log as a bare one', async () => {
  const api = await startApp();
  const log = Buffer.from('203.0.113.1 - - [31/Jan/2020:09:30:00 +0000] "GET / HTTP/1.1" 200 5\n');
  const url = '/api/attack/traffic?api=shop';
  expect((await api.post(url, ...(await formOf(['file', log])))).body).toMatchObject({
    lines: 1,
    skipped: 0,
  });
  expect((await api.post(url, log)).body.duplicate).toBe(true);
});

test('a bare file that is called a form is still read', async () => {
  const api = await startApp();
  for (const [name, type] of ['multipart/form-data', 'multipart/form-data; boundary=x'].entries()) {
    const answer = await api.put(`/api/datasets/d${name}?labelled=false`, CSV, {
      'content-type': type,
    });
    expect(answer.status).toBe(201);
  }
});

test.each([
  ['no file', [['label', 'won']], 422, /no file.*-F file=@/],
  ['two files', [file, file], 422, /several files/],
  ['a misspelt field', [file, ['lable', 'won']], 422, /lable/],
  ['a field against the URL', [file, ['header', 'false']], 422, /header has one value in the URL/],
  ['a long field', [['data', 'x'.repeat(1001)]], 413, /1,000 bytes/],
  ['many fields', Array(201).fill(['text', 'a']), 413, /200 fields/],
])('a form with %s is refused', async (_, fields, status, cause) => {
  const api = await startApp();
  expectRefusal(
    await api.put('/api/datasets/d?header=true', ...(await formOf(...fields))),
    status,
    cause,
  );
});

test('a form in any pieces gives its file, and a cut one is refused', async () => {
  const content = Buffer.from('a,b\r\n--\r\n'.repeat(9000));
  const [body, headers] = await formOf(['a', 'b'], ['file', content], ['c', 'd']);
  async function fileOf(bytes, step) {
    async function* pieces() {
      for (let at = 0; at < bytes.length; at += step) yield bytes.subarray(at, at + step);
    }
    const parts = [];
    for await (const part of fileInForm(pieces(), headers['content-type'], () => {}))
      parts.push(part);
    return Buffer.concat(parts);
  }
  const last = body.length - 5;
  const ends = fc.oneof(fc.nat(300), fc.nat(last), fc.integer({ min: last - 300, max: last }));
  const property = fc.asyncProperty(fc.integer({ min: 50, max: 1e5 }), ends, async (step, end) => {
    expect((await fileOf(body, step)).equals(content)).toBe(true);
    await expect(fileOf(body.subarray(0, end), step)).rejects.toThrow(/cut short/);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
