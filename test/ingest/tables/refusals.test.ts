import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { TableOptions } from '../../../src/ingest/tables/limits.ts';
import { readTable } from '../../../src/ingest/tables/table.ts';
import { type Body, refusalOf } from './support.ts';

const CLEAN = 'score,label\n0.5,1\n0.7,0\n';
const bytes = (text: string): Buffer => Buffer.from(text, 'latin1');

test.each<[string, Body, RegExp, TableOptions?]>([
  ['an empty body', ' \n', /empty/],
  ['a header alone', 'score,label\n', /no rows/],
  ['no header', '0.5,1\n0.7,0\n', /header=false/],
  ['a value as the label', '0.5,bad\n0.7,bad\n', /header=false/, { label: 'bad' }],
  ['no label column', 'score;won\n0,5;1\n', /"score", "won".*label=/],
  ['no label key', '{"score":1,"won":1}', /"score", "won".*label=/],
  ['no labels', 'score,label\n0.5,\n', /"label" is empty/],
  ['words as labels', 'score,label\n1,cat\n2,dog\n', /positive is needed.*"cat", "dog"/],
  ['an absent positive', CLEAN, /"2" is not in.*"1", "0"/, { positive: '2' }],
  ['a short row', 'a,label\n"x\ny",1\nz\n', /Line 4 has 1 cell/],
  ['unquoted decimal commas', 'score,label\n10,5,1\n12,7,0\n', /Line 2 has 3 cells/],
  ['an unclosed quote', `${CLEAN}"0.1,1\n0.2,0\n`, /Line 4 opens a quote/],
  ['an unclosed quote in the header', 'score,"label\n0.5,1\n', /Line 1 opens a quote/],
  ['a quote that swallows rows', 'a,label\n"x,1\ny,0\n"z",1\n', /Line 2 opens a quote/],
  ['two different labels', 'label,label\n1,0\n', /2 different columns are named "label"; rename/],
  ['a reordered header', `${CLEAN}label,score\n1,0\n`, /Line 4 repeats the header/],
  ['a doubtful comma', 'a,label\n"1,234",1\n', /"a": line 2 holds "1,234".*decimal=/],
  ['a doubtful point', 'a;label\n1.234;1\n', /"a": line 2 holds "1.234".*decimal=/],
  ['curl -d', CLEAN.replaceAll('\n', ''), /--data-binary/],
  ['curl -F', `--x\r\nContent-Disposition: form-data\r\n\r\n${CLEAN}`, /multipart.*--data-binary/],
  ['Feather', bytes('ARROW1\0\0'), /Feather.*CSV/],
  ["psql's expanded display", '-[ RECORD 1 ]\nlabel | t\n', /psql --csv/],
  ['NUL', `${CLEAN}0\0,1\n`, /NUL/],
  ['damaged UTF-8', bytes('a,label\n\xc3\xb6,1\n\xff,0\n'), /Line 3 is not valid UTF-8/],
  ['half a character', Buffer.from(`\ufeff${CLEAN}\ud800,1`, 'utf16le'), /not valid utf-16le/],
  ['an unknown encoding', CLEAN, /encoding "hex" is unknown/, { encoding: 'hex' }],
  ['a cut gzip', gzipSync(CLEAN).subarray(0, -6), /gzip data is cut short/],
  ['a damaged gzip', gzipSync(CLEAN).fill(7, 12, 20), /gzip data is/],
  ['invalid JSON', '{"label":1}\n{"label":1,}', /line 2 is not valid JSON/],
  ['cut JSON', '{"rows":[{"label":1}', /cut short/],
  ['JSON after a comment', '// note\n{"a":1,"label":1}\n', /JSON near line 2/],
  ['rows that are no objects', '[{"label":1},[0.5,1]]', /no row can start/],
  ['values without names', '[[0.5,1]]', /header=false/],
  ['ragged values', '[["a","label"],[1]]', /Row 2 does not have/],
  ['a frame that reads both ways', '{"0":{"0":1}}', /orient="records"/, { labelled: false }],
  ['a deep frame', `{"label":{"0":${'['.repeat(9999)}${']'.repeat(9999)}}}`, /too deeply/],
  ['keys beside rows', '{"name":"a","rows":[{"label":1}]}', /beside "rows"/],
  ['an escaped NUL', '{"label":1,"a":"\\u0000"}', /Line 1, key "a"/],
  ['an escaped half character', '{"label":1,"\\ud800":1}', /key "\\ud800"/],
  ['deep JSON', `{"a":${'['.repeat(100)}`, /nests too deeply/],
  ['a long name', `${'a'.repeat(201)},label\n1,1\n`, /over 200 characters/],
  ['a long cell', `${CLEAN}${'a'.repeat(100_001)},1\n`, /Line 4, column 1/],
  ['a long line', CLEAN + 'a'.repeat(1_000_001), /Line 4 is over/],
])('%s is invalid', async (_, body, message, options) => {
  const refusal = await refusalOf(body, options);
  expect(refusal).toMatch(/^invalid: /);
  expect(refusal).toMatch(message);
});

const bomb = (byte: number): Buffer =>
  Buffer.concat(Array(1024).fill(gzipSync(Buffer.alloc(2 ** 20, byte))));
const keys = (amount: number): string[] => Array.from({ length: amount }, (_, i) => `k${i}`);
const wideRow = JSON.stringify(Object.fromEntries(keys(1000).map((key) => [key, 1])));

test.each<[string, () => Body]>([
  ['200 MB', () => bomb(0)],
  ['200 MB', () => bomb(10)],
  ['2,000,000 rows', () => `a,label\n${'1,1\n'.repeat(2_000_001)}`],
  ['1,000 columns', () => `label,${keys(1000).join()}\n${'1,'.repeat(1000)}1\n`],
  ['30,000,000 characters', () => `{"label":{"0":1${' '.repeat(3e7)}}}`],
  ['2,000,000 JSON containers', () => `[${'[],'.repeat(2e6)}[]]`],
  ['50,000,000 cells', () => wideRow + '{}'.repeat(50_000)],
])('more than %s is too large', async (limit, body) => {
  expect(await refusalOf(body())).toMatch(new RegExp(`^too_large: .*${limit}`));
});

test('a failure of the source is not blamed on the file', async () => {
  async function* failing(): AsyncGenerator<Uint8Array> {
    yield gzipSync(CLEAN).subarray(0, 12);
    throw new Error('disk');
  }
  await expect(readTable(failing, {})).rejects.toThrow('disk');
});

test('any jumble is read, or refused in clean text', async () => {
  const pieces = [...',;\t "\n\r{}[]:#\\\0😀', 'label', '"label"', '1', '0,5', '\\ud800', CLEAN];
  const jumble = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 30 });
  const property = fc.asyncProperty(jumble, fc.boolean(), async (body, header) => {
    const answer = await refusalOf(body, { header });
    return answer.isWellFormed() && !answer.includes('\0');
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});
