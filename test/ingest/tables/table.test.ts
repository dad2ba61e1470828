import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { hasData, readData, readRows } from '../../../bench/support/data.ts';
import { readTable } from '../../../src/ingest/tables/table.ts';
import { type Body, cellsOf, read, sourceOf } from './support.ts';

const CLEAN = 'score,city,label\n0.25,Köln,1\n-1.5,Š€,0\n';
const CELLS = { score: [0.25, -1.5], city: ['Köln', 'Š€'], label: [1, 0] };
const FIRST = '{"score":0.25,"city":"Köln","label":1}';
const SECOND = '{"label":0,"Score":"-1.5","city":"Š€"}';

describe('a file as people save it', () => {
  test.each<[string, Body]>([
    ['clean', CLEAN],
    ['UTF-8 with a mark', `\ufeff${CLEAN}`],
    ['UTF-32', iconv.encode(CLEAN, 'utf-32le', { addBOM: true })],
    ['decomposed accents', CLEAN.normalize('NFD')],
    ['mixed line ends', 'score,city,label\r0.25,Köln,1\r\n-1.5,Š€,0'],
    ['two gzip members', Buffer.concat([gzipSync(CLEAN.slice(0, 9)), gzipSync(CLEAN.slice(9))])],
    ['a sep= line', 'sep=;\nscore;city;label\n0,25;Köln;1\n-1,5;Š€;0\n'],
    ['quoted decimal commas', 'score,city,label\n"0,25",Köln,1\n"-1,5",Š€,0\n'],
    ['padding', ' score , "city" ,label\u00a0\n 0.25\u00a0, "Köln" ,1\n\u22121.5,Š€ ,0\n'],
    ['aligned columns', '  score  city  label\n   0.25  Köln\t1\n  -1.5   "Š€"  0 \n'],
    ['a NumPy header', '# score city label\n2.5e-01 Köln 1.0\n-1.5e+00 Š€ 0.0\n'],
    ['Markdown', '```\n|score|city|label|\n|---|---|---|\n|0.25|Köln|1|\n|-1.5|Š€|0|\n```\n'],
    ['empty rows', '\n,,\nscore,city,label\n\n0.25,Köln,1\n , ,\n-1.5,Š€,0\n,,\n\x1a'],
    ['empty columns', ',score,city,label,,\n,0.25,Köln,1,,\n,-1.5,Š€,0,,,,\n'],
    ['a repeated header', 'score,city,label\n0.25,Köln,1\n\ufeff"Score",city,label\n-1.5,Š€,0\n'],
    ['JSON Lines', `${FIRST}\r\n\r\n${SECOND}`],
    ['a JSON array', `[${FIRST},${SECOND}]`],
    ['pretty JSON', JSON.stringify(JSON.parse(`{"rows":[${FIRST},${SECOND}]}`), null, '\t')],
  ])('%s', async (_, body) => {
    const table = await read(body);
    expect(cellsOf(table)).toEqual(CELLS);
    expect([...table.labels]).toEqual([1, 0]);
  });

  test.each<[string, Body, RegExp]>([
    ['Windows-1252', iconv.encode(CLEAN, 'windows-1252'), /Windows-1252.*encoding=/],
    ['a title', `Score and label export,,\nRows,2\n\n${CLEAN}`, /2 lines above the table/],
    ['a comment that names the label', `# score, label\n${CLEAN}`, /1 line above/],
    ['a comment among the rows', `${CLEAN}# the end, at last\n`, /1 comment line, from line 4/],
    ['totals', `${CLEAN}Total,,1\nMean,,0.5\n`, /line 4, a footer/],
    ['a closing note', `${CLEAN}Made on Monday,,\n`, /line 4, a footer/],
  ])('%s, with a warning', async (_, body, warning) => {
    const table = await read(body);
    expect(cellsOf(table)).toEqual(CELLS);
    expect(table.warnings[0]).toMatch(warning);
  });

  test.each([
    ['pandas', ',score,label\n1,0.5,1\n2,0.7,0\n'],
    ['R', '"score" "label"\n"1" 0.5 1\n"2" 0.7 0\n'],
  ])('an index from %s', async (_, body) => {
    expect(cellsOf(await read(body))).toEqual({ c1: [1, 2], score: [0.5, 0.7], label: [1, 0] });
  });

  test('rows that only look like footers, comments or headers are data', async () => {
    const table = await read('id,label\nmean,1\n#7,0\nid,1\ntotal,0\n');
    expect(cellsOf(table).id).toEqual(['mean', '#7', 'id', 'total']);
    const named = await read('score,fraud\nNA,fraud\n0.5,fine', {
      label: 'fraud',
      positive: 'fraud',
    });
    expect([...named.labels]).toEqual([1, 0]);
  });

  test('no header', async () => {
    const table = await read('My scores\n0,5;1\n0,7;0\n', { header: false, label: 'C2' });
    expect(cellsOf(table)).toEqual({ c1: [0.5, 0.7], c2: [1, 0] });
    expect(table.labelName).toBe('c2');
  });

  test('a named encoding', async () => {
    const table = await read(iconv.encode('city,label\nОмск,1', 'cp1251'), { encoding: 'cp1251' });
    expect(cellsOf(table).city).toEqual(['Омск']);
    expect(table.warnings).toEqual([]);
  });

  test('JSON with absent keys, nulls, NaN, long integers and nested values', async () => {
    const table = await read(
      '{"label":true,"a":null,"id":9007199254740993}\n{"label":false,"a":NaN,"n":{"x":["}"]}}\n' +
        '{"a":"25","id":9007199254740992,"__proto__":3}',
    );
    expect(Object.entries(cellsOf(table))).toEqual([
      ['label', ['true', 'false', null]],
      ['a', [null, null, 25]],
      ['id', ['9007199254740993', null, '9007199254740992']],
      ['n', [null, '{"x":["}"]}', null]],
      ['__proto__', [null, null, 3]],
    ]);
  });
});

test('any separator, encoding, line end and chunk size gives back what was written', async () => {
  const word = fc.string({ unit: fc.constantFrom(...'aé€ ,;|\t"\n{\\'), maxLength: 6 });
  const row = fc.record({
    score: fc.option(fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 16 + 1 / 32)),
    word: word.map((text) => `ü${text}x`),
    label: fc.constantFrom(0, 1),
  });
  const style = fc.record({
    separator: fc.constantFrom(',', ';', '\t', '|', ' ', 'json'),
    encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
    mark: fc.constantFrom('.', ','),
    addBOM: fc.boolean(),
    gzip: fc.boolean(),
    chunkSize: fc.integer({ min: 1, max: 40 }),
  });
  const property = fc.asyncProperty(fc.array(row, { minLength: 1 }), style, async (rows, how) => {
    const cell = (text: string): string =>
      text === '' || /["\s]/.test(text) || text.includes(how.separator)
        ? `"${text.replaceAll('"', '""')}"`
        : text;
    const records = rows.map((r) => [
      `${r.score ?? ''}`.replace('.', how.mark),
      r.word,
      `${r.label}`,
    ]);
    const lines =
      how.separator === 'json'
        ? rows.map((r) => JSON.stringify(r))
        : [['score', 'word', 'label'], ...records].map((r) => r.map(cell).join(how.separator));
    const text = lines.join('\n').replaceAll('\n', how.lineEnd);
    const bytes = iconv.encode(text, how.encoding, { addBOM: how.addBOM });
    const table = await readTable(sourceOf(how.gzip ? gzipSync(bytes) : bytes, how.chunkSize), {});
    expect(cellsOf(table)).toEqual({
      score: rows.map((r) => r.score),
      word: rows.map((r) => r.word),
      label: rows.map((r) => r.label),
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

describe('real data', () => {
  test.skipIf(!hasData).each([
    ['solar_flares.csv', 'NOAA'],
    ['nba_forecasts.csv', 'score'],
  ])('%s', async (name, score) => {
    const table = await read(readData(name));
    expect(cellsOf(table)[score]).toEqual(readRows(name).map((row) => Number(row[score])));
    expect([...table.labels]).toEqual(readRows(name).map((row) => Number(row.label)));
    expect(table.warnings).toEqual([]);
  });

  test.skipIf(!hasData)(
    'solar flares as published, with "no forecast" in two columns',
    async () => {
      const body = readData('solar_flares_raw.csv');
      const table = await read(body, { label: 'rlz.C1' });
      expect(table.labels).toHaveLength(731);
      expect(table.warnings).toEqual([
        expect.stringMatching(/MCEVOL.*missing=-0.01/),
        expect.stringMatching(/MCSTAT.*missing=-0.01/),
      ]);
      expect((await read(body, { label: 'rlz.C1', missing: ['-0.01'] })).warnings).toEqual([]);
    },
  );

  test.skipIf(!hasData)('spoof scores', async () => {
    const options = { header: false, label: 'c3', positive: 'spoof' };
    const table = await read(readData('spoof_scores.txt.gz'), options);
    expect(table.labels).toHaveLength(71_237);
    expect(table.columns.map(({ type }) => type)).toEqual(['text', 'text', 'text', 'number']);
  });
});
