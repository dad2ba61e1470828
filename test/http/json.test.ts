import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLargeJson, writeLargeJson } from '../../src/http/json.ts';
import { SLICE_BYTES } from '../../src/http/json-outline.ts';
import { startApp } from '../support/app.ts';
import { expectRefusal } from '../support/datasets.ts';

const value = fc.jsonValue({ maxDepth: 3, stringUnit: fc.constantFrom(...'a"\\,[]{}é😀') });
const body = fc.oneof(
  value,
  fc.array(value),
  fc.dictionary(fc.string(), fc.oneof(value, fc.array(value))),
);
/** Spaces after commas make it long enough to be sliced. */
const spread = (text) => text.replaceAll(',\n', `,${' '.repeat(SLICE_BYTES / 2)}`);

test('a large body reads as JSON.parse reads it, and one with a character missing is refused as it is there', async () => {
  const outcomeOf = (read) =>
    Promise.resolve()
      .then(read)
      .then(JSON.stringify, () => 'refused');
  await fc.assert(
    fc.asyncProperty(body, fc.option(fc.nat(), { freq: 2 }), async (given, dropped) => {
      const characters = [...JSON.stringify(given, null, 1)];
      if (dropped !== null && characters.length > 1)
        characters.splice(dropped % characters.length, 1);
      const text = spread(characters.join(''));
      expect(await outcomeOf(() => parseLargeJson(Buffer.from(text)))).toBe(
        await outcomeOf(() => JSON.parse(text)),
      );
    }),
    { numRuns: 500 },
  );
});

test('a large answer is written as JSON.stringify writes it', async () => {
  const answer = {
    results: Array.from({ length: 250 }, (_, i) => ({ i, text: 'é"' })),
    none: [],
    'a"': null,
  };
  expect(`${await writeLargeJson(answer)}`).toBe(JSON.stringify(answer));
});

const list = (item, count) => `[${`${item},`.repeat(count - 1)}${item}]`;
const GOOD = '{"risk_score": 1}';

test.each([
  ['16 MiB of items', () => list('{}', 5_000_000), 422, /^events must have at most 10000 items$/],
  [
    'deep nesting',
    () => '['.repeat(4e6) + ']'.repeat(4e6),
    422,
    /^events\[0] is nested more than 32/,
  ],
  [
    'one huge item',
    () => `[${GOOD},{"metadata": ${list('0', 5e6)}}]`,
    422,
    /^events\[1] must hold at most 5,000 values/,
  ],
  ['many objects', () => list(`{"a": ${list('{}', 500)}}`, 9000), 422, /1,000,000 objects/],
  ['a body cut off', () => list(GOOD, 9000).slice(0, -9), 400, /ends before/],
  ['a comma too many', () => `[${GOOD}${' '.repeat(SLICE_BYTES)},]`, 400, /an item is missing/],
  [
    'a fault far in',
    () => `${list(GOOD, 9000).slice(0, -1)},{"risk_score": 101},{"event_id": []}]`,
    422,
    /^events\[9000].risk_score must be.*; events\[9001].event_id/,
  ],
])('a batch with %s is refused, and nothing is stored', async (_, events, status, cause) => {
  const api = await startApp();
  expectRefusal(await api.post('/api/events/batch', `{"events": ${events()}}`), status, cause);
  expect(await api.list('/api/events')).toEqual([]);
});

test.each(['utf8', 'utf16le'])(
  'a large batch in %s with a byte-order mark is read',
  async (encoding) => {
    const text = `\ufeff{"events": ${list('{"risk_score": "1", "camera_id": "é"}', 2000)}}`;
    const { body } = await (await startApp()).post(
      '/api/events/batch',
      Buffer.from(text, encoding),
    );
    expect([body.results.length, body.results[1999]]).toMatchObject([
      2000,
      { risk_score: 1, camera_id: 'é' },
    ]);
  },
);
