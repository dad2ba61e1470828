import { expect, test } from 'vitest';
import { cellsOf, read } from './support.ts';

const score = [0.1, 0.8];

test.each([
  ['psql', ' score | label\n-------+-------\n   0.1 | f\n   0.8 | t\n(2 rows)\n\n'],
  ['psql -A', 'score|label\n0.1|f\n0.8|t\n(2 rows)\n'],
  ['psql -A -F,', 'score,label\n0.1,f\n0.8,t\n(2 Zeilen)\nTime: 0.412 ms\n'],
  [
    'psql with a border',
    '+-------+-------+\n| score | label |\n+-------+-------+\n|   0.1 | f     |\n|   0.8 | t     |\n+-------+-------+\n(2 rows)\n',
  ],
  ['psql in Unicode', ' score │ label \n───────┼───────\n   0.1 │ f\n   0.8 │ t\n(2 rows)\n'],
  ['to_json', '{"score":{"0":0.1,"1":0.8},"label":{"0":0,"1":1}}'],
  ['to_json with a named index', '{"score":{"a":0.1,"b":0.8},"label":{"b":1,"a":0}}'],
  ['to_json by a named index', '{"a":{"score":0.1,"label":0},\n"b":{"score":0.8,"label":1}}'],
  ['lists by column', '{"score":[0.1,0.8],"label":[false,true]}'],
  ['lists by row', '[["score","label"],[0.1,0],[0.8,1]]'],
  [
    'lines that start with an object',
    '{"m":{"a":1},"score":0.1,"label":0}\n{"m":{},"score":0.8,"label":1}',
  ],
])('%s is two rows', async (_, body) => {
  const table = await read(body);
  expect([cellsOf(table).score, [...table.labels]]).toEqual([score, [0, 1]]);
  expect(cellsOf(await read(body, { labelled: false })).score).toEqual(score);
});

test("psql's one row, one column and NULL", async () => {
  const scores = async (body) => cellsOf(await read(body, { labelled: false })).score;
  expect(await scores(' score | a \n-------+---\n   0.1 | x\n(1 row)\n')).toEqual([0.1]);
  expect(await scores(' score \n-------\n   0.1\n   0.8\n(2 rows)\n')).toEqual(score);
  expect(await scores(' score | a \n-------+---\n       | x\n   0.8 | \n(2 rows)\n')).toEqual([
    null,
    0.8,
  ]);
});

test('a frame keeps long integers apart, and takes NaN for missing', async () => {
  const table = await read(
    '{"id":[9007199254740993,9007199254740992],"a":[NaN,1.234],"label":[0,1]}',
  );
  expect(cellsOf(table)).toMatchObject({
    id: ['9007199254740993', '9007199254740992'],
    a: [null, 1.234],
  });
});

test('a repeated column is read once, with a warning', async () => {
  const table = await read('score,label,note,note\n0.1,0,a,a\nscore,label,note,note\n0.9,1,b,b\n');
  expect(table.columns.map(({ name }) => name)).toEqual(['score', 'label', 'note']);
  expect(cellsOf(table).score).toEqual([0.1, 0.9]);
  expect(table.warnings).toEqual([expect.stringMatching(/"note" is repeated/)]);
});
