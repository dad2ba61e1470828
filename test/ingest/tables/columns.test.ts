import { describe, expect, test } from 'vitest';
import { NO_LABEL, type Table } from '../../../src/domain/scores/datasets/table.ts';
import type { TableOptions } from '../../../src/ingest/tables/limits.ts';
import { type Cells, cellsOf, read } from './support.ts';

function readColumn(cells: readonly string[], options: TableOptions = {}): Promise<Table> {
  return read(`x\tlabel\n${cells.map((cell) => `${cell}\t1\n`).join('')}`, options);
}

describe('cells', () => {
  // biome-ignore format: a table of cases
  test.each<[string[], Cells, TableOptions?]>([
    [['1.234', '2'], [1.234, 2]],
    [['1,234', '0.5'], [1234, 0.5]],
    [['1,234', '0,5'], [1.234, 0.5]],
    [['1.234', '1.234.567,5'], [1234, 1234567.5]],
    [['1,234', '1,234,567'], [1234, 1234567]],
    [['1,234'], [1.234], { decimal: 'comma' }],
    [['1,234'], [1234], { decimal: 'point' }],
    [['1\u202f234,5', "1'000"], [1234.5, 1000]],
    [['7.1%', '100 %'], [0.071, 1]],
    [['+.5', '5.', '1E3', '０．５'], [0.5, 5, 1000, 0.5]],
    [['', 'NA', 'n/a', 'NaN', 'NULL', 'None', '#N/A', '-', '1'], [...Array(8).fill(null), 1]],
    [['-1.0', 'unknown', '0.5'], [null, null, 0.5], { missing: ['-1', 'Unknown'] }],
    [['None', '-', 'NA', '', 'Gold'], ['None', '-', null, null, 'Gold']],
    [['3.10', '3.1', 'beta'], ['3.10', '3.1', 'beta']],
    [['7', '007'], ['7', '007']],
    [['0.5', '0,5'], ['0.5', '0,5']],
    [['1', '1e101'], ['1', '1e101']],
    [['0x10', 'Infinity'], ['0x10', 'Infinity']],
  ])('%j read as %j', async (cells, expected, options) => {
    expect(cellsOf(await readColumn(cells, options)).x).toEqual(expected);
  });

  test('other columns settle a doubtful mark', async () => {
    const table = await read('a;b;label\n1.234;0,5;1\n');
    expect(cellsOf(table).a).toEqual([1234]);
    expect(table.warnings).toEqual([expect.stringMatching(/"a".*thousands.*decimal=/)]);
  });

  test('a late word among numbers is named', async () => {
    const table = await readColumn([...Array(50_000).fill('0.50'), 'n.a']);
    expect(table.columns[0]).toMatchObject({
      words: ['0.50', 'n.a'],
      notNumeric: 'line 50002 holds "n.a"',
    });
    expect(table.warnings).toEqual([expect.stringMatching(/mostly numbers.*missing=/)]);
  });

  test('sentinels among probabilities get a warning, and negative scores do not', async () => {
    expect((await readColumn(['0.5', '-999'])).warnings[0]).toMatch(/missing=-999/);
    expect((await readColumn(['0.5', '-1', '-0.3'])).warnings).toEqual([]);
  });
});

describe('labels', () => {
  // biome-ignore format: a table of cases
  test.each<[string[], string | undefined, number[], RegExp?]>([
    [['1.0', '0', 'TRUE', 'No', 'y', 'f'], undefined, [1, 0, 1, 0, 1, 0]],
    [['1', '0'], '0.0', [0, 1]],
    [['1', '0'], 'true', [1, 0]],
    [['-1', '+1'], '1', [0, 1]],
    [['Spoof', 'real', 'SPOOF'], 'spoof', [1, 0, 1]],
    [['none', 'attack'], 'attack', [0, 1]],
    [['a', 'b', 'c'], 'a', [1, 0, 0], /"b", "c" all count as 0/],
    [['yes', '', 'None'], undefined, [1, NO_LABEL, NO_LABEL], /no label for 2 rows/],
  ])('%j with positive=%s', async (cells, positive, expected, warning) => {
    const body = `x,Label\n${cells.map((cell) => `5,${cell}\n`).join('')}`;
    const table = await read(body, { positive });
    expect([...table.labels]).toEqual(expected);
    expect(table.warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  });
});
