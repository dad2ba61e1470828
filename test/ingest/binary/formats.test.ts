import { expect, test } from 'vitest';
import { decode } from '../../../src/ingest/binary/decode.ts';
import { readDecoded } from '../../../src/ingest/binary/table.ts';
import { withSpool } from '../../../src/ingest/spool.ts';
import { fixture } from '../../support/tables.ts';
import { cellsOf } from '../tables/support.ts';

function read(name, options = {}) {
  const format = name.endsWith('xlsx') ? 'workbook' : 'Parquet file';
  return withSpool([fixture(name)], 1e6, (file) =>
    withSpool([], 0, async ({ fd }) => {
      await decode(file.fd, fd, { format, ...options });
      return readDecoded(fd, options);
    }),
  );
}
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

test('a workbook as people keep it gives its stored values', async () => {
  const table = await read('kept.xlsx');
  expect(cellsOf(table)).toEqual({
    Case: ['007', '008'],
    Score: [0.12345, 0.8],
    Label: ['false', 'true'],
    Seen: ['2026-01-31T09:30:00', '2026-02-01'],
    Double: [0.2469, 1.6],
    Ratio: [null, 1.234],
  });
  expect([...table.labels]).toEqual([0, 1]);
  expect(table.warnings.slice(0, 4)).toEqual(
    matching(
      /"March & April"; for "Old", "Notes", set sheet=/,
      /#DIV\/0!/,
      /1 line above/,
      /line 7, a footer/,
    ),
  );
});

test('formulas that were never calculated get a warning', async () => {
  const table = await read('uncalculated.xlsx');
  expect(cellsOf(table).Double).toEqual([null, null]);
  expect(table.warnings.join()).toMatch(/never have been calculated/);
});

test('sheet= takes a name in any case, or a number', async () => {
  for (const sheet of ['OLD', '2'])
    expect(cellsOf(await read('kept.xlsx', { sheet })).score).toEqual([0.9]);
  await expect(read('kept.xlsx', { sheet: 'May' })).rejects.toThrow(/not in the workbook.*"Old"/);
  await expect(read('kept.xlsx', { sheet: 'Blank' })).rejects.toThrow(/is empty/);
  await expect(read('kept.xlsx', { label: 'won' })).rejects.toThrow(/no column "won".*sheet=/);
});

test("decimal= is for a sheet's text, and leaves its numbers alone", async () => {
  expect(cellsOf(await read('kept.xlsx', { decimal: 'comma' })).Ratio).toEqual([null, 1.234]);
});

test("Parquet's types", async () => {
  const table = await read('types.parquet');
  expect(cellsOf(table)).toEqual({
    label: ['true', 'false', null],
    int64: [1, -2, null],
    id: ['9007199254740993', '9007199254740994', '7'],
    float32: [0.7, 1e-10, null],
    double: [1.234, null, null],
    decimal: [0.57, -1.1, null],
    key: ['100000000000000000001', '100000000000000000002', null],
    time: ['2026-01-31T09:30:00', '2026-01-31T09:30:00.005', null],
    date: ['2026-01-31', null, null],
    bytes: ['ab', '0xff00', null],
    null: [null, null, null],
    twice: [1, 2, 3],
  });
  expect(table.warnings[0]).toMatch(/Left out "list", "struct"/);
});

test("pandas' index is a column without a name", async () => {
  expect(cellsOf(await read('indexed.parquet')).c3).toEqual([5, 2, 9]);
});
