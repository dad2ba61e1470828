import { expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import {
  ask,
  evaluate,
  expectRefusal,
  fit,
  forecasts,
  rowsOf,
  upload,
} from '../../support/datasets.ts';

const choose = (api, body) => ask(api, '/api/evaluations/threshold', body);

test('the figures of four rows, worked by hand', async () => {
  const api = await startApp();
  await upload(api, 'd', rowsOf([10, 40, 40, 80], [0, 0, 1, 1]));
  const got = await evaluate(api, { dataset: 'd', scale: 100, threshold: 40 });
  expect(got).toMatchObject({
    auc: 3.5 / 4,
    eer: 0.25,
    brier: expect.closeTo((0.01 + 0.16 + 0.36 + 0.04) / 4, 12),
    log_loss: expect.closeTo(-Math.log(0.9 * 0.6 * 0.4 * 0.8) / 4, 12),
    ece: expect.closeTo((0.1 + 2 * 0.1 + 0.2) / 4, 12),
    uncertainty: 0.25,
    discrimination: 0.125,
    confusion: { tp: 2, fp: 1, tn: 1, fn: 0, false_positive_rate: { value: 0.5 } },
    reliability: [{ from: 0.1 }, { from: 0.4, rows: 2, observed: { value: 0.5 } }, { from: 0.8 }],
    warnings: [],
  });
  expect(got.curve.map(Object.values)).toEqual([
    [10, 1, 0, 0.5],
    [40, 0.5, 0, 2 / 3],
    [80, 0, 0.5, 1],
  ]);

  const unscaled = await evaluate(api, { dataset: 'd' });
  expect(unscaled).toMatchObject({ auc: 3.5 / 4, brier: null, ece: null, confusion: null });
  expect(unscaled.warnings.join()).toContain('give scale');
});

test('an undefined figure is null, with its reason', async () => {
  const api = await startApp();
  await upload(api, 'd', 'score,label,os\n0,1,ios\n.2,0,IOS\n.7,1,web\n.5,,web\nNA,1,web\n.1,0,\n');
  const got = await evaluate(api, { dataset: 'd', segment_by: 'OS', threshold: 2 });
  expect(got).toMatchObject({ rows: 4, log_loss: null, confusion: { precision: null } });
  for (const reason of [
    'a score: 1 row',
    'a label: 1 row',
    'in OS: 1 row',
    'infinite',
    'precision',
  ]) {
    expect(got.warnings.join()).toContain(reason);
  }
  expect(got.segments).toMatchObject([
    { value: 'ios', rows: 2, auc: 0 },
    {
      value: 'web',
      rows: 1,
      auc: null,
      warnings: expect.arrayContaining([expect.stringMatching(/one class/)]),
    },
  ]);
});

test('where matches numbers, words in any case, and lists', async () => {
  const api = await startApp();
  await upload(api, 'd', 'score,label,year,os\n.1,0,2016,Web\n.2,1,2017,web\n.3,1,2017,ios\n');
  for (const [where, rows] of [
    [{ year: 2017 }, 2],
    [{ year: '2017.0', os: 'WEB' }, 1],
    [{ os: ['ios', 'web'] }, 3],
  ]) {
    expect((await evaluate(api, { dataset: 'd', where })).rows).toBe(rows);
  }
});

test('a calibrator on its own rows gets a warning, under any name of the dataset', async () => {
  const api = await startApp();
  const rows = [...forecasts('a', 50, { part: 'fit' }), ...forecasts('b', 50, { part: 'test' })];
  await upload(api, 'd', rows);
  await upload(api, 'copy', rows.toReversed());
  await fit(api, { name: 'c', dataset: 'd', method: 'platt', where: { part: 'fit' } });
  await api.delete('/api/datasets/d');
  await upload(api, 'd', forecasts('c', 50));

  const warns = async (body) =>
    /fitted on these same rows/.test((await evaluate(api, { calibrator: 'c', ...body })).warnings);
  expect(await warns({ dataset: 'copy' })).toBe(true);
  expect(await warns({ dataset: 'copy', where: { part: 'test' } })).toBe(false);
  expect(await warns({ dataset: 'd' })).toBe(false);
});

test.each([
  [58, null],
  [59, 59],
  [100, 99],
  [1000, 962],
])('5%% at 95%% with %i rows of a class rests on its order statistic %s', async (count, place) => {
  const api = await startApp();
  const scores = Array.from({ length: count }, (_, i) => i + 1);
  await upload(
    api,
    'd',
    scores.flatMap((score) => rowsOf([score, -score], [0, 1])),
  );
  const byAlarms = await choose(api, { dataset: 'd', max_false_positive_rate: 0.05 });
  const byMisses = await choose(api, { dataset: 'd', max_false_negative_rate: 0.05 });
  if (place === null) {
    for (const answer of [byAlarms, byMisses]) {
      expect(answer).toMatchObject({ threshold: null, needed: 59, confusion: null });
    }
    return;
  }
  expect(byAlarms.threshold).toBeGreaterThan(place);
  expect(byAlarms.threshold).toBeCloseTo(place, 9);
  expect(byAlarms.confusion.fp).toBe(count - place);
  expect([byMisses.threshold, byMisses.confusion.fn]).toEqual([-place, count - place]);
});

test('a threshold takes one goal, of which miss_cost picks the cheapest', async () => {
  const api = await startApp();
  await upload(api, 'd', rowsOf([1, 2, 3, 4, 5], [0, 1, 0, 0, 1]));
  expect((await choose(api, { dataset: 'd', miss_cost: 1 })).threshold).toBe(4.5);
  expect((await choose(api, { dataset: 'd', miss_cost: 3 })).threshold).toBe(1.5);
  for (const [goal, cause] of [
    [{}, /is required/],
    [{ miss_cost: 1, max_false_positive_rate: 0.1 }, /together/],
    [{ max_false_positive_rate: 5 }, /below 1/],
    [{ miss_cost: 1, where: { label: 1 } }, /both classes/],
  ]) {
    expectRefusal(
      await api.post('/api/evaluations/threshold', { dataset: 'd', ...goal }),
      422,
      cause,
    );
  }
});

test('a column of too many values cannot be a segment', async () => {
  const api = await startApp();
  await upload(api, 'd', forecasts('many', 1001));
  const answer = await api.post('/api/evaluations', { dataset: 'd', segment_by: 'score' });
  expectRefusal(answer, 422, /at most 1000 values/);
});

test('the alert line keeps a certified rate when a plateau falls on a whole number', async () => {
  const api = await startApp();
  const labels = (positives) => Array.from({ length: 100 }, (_, i) => Number(i < positives));
  await upload(
    api,
    'd',
    [0, 70, 100].flatMap((positives, score) => rowsOf(Array(100).fill(score), labels(positives))),
  );
  await fit(api, { name: 'c', dataset: 'd', method: 'isotonic' });
  const line = async (goal) =>
    (await choose(api, { dataset: 'd', calibrator: 'c', [goal]: 0.05 })).medium_threshold;
  expect([await line('max_false_positive_rate'), await line('max_false_negative_rate')]).toEqual([
    71, 70,
  ]);
});

test('likely slips get a warning', async () => {
  const api = await startApp();
  const rows = forecasts('slips', 300, { os: 'ios' }).map(({ score, ...row }, i) => ({
    ...row,
    a: score,
    b: score * 100,
    wild: i ? score : 1e9,
  }));
  await upload(api, 'd', rows);
  const warningsOf = async (body) =>
    (await evaluate(api, { dataset: 'd', calibrator: 'c', ...body })).warnings.join();
  const wild = await fit(api, { name: 'c', dataset: 'd', score: 'wild', method: 'platt' });
  expect(wild.warnings.join()).toContain('flattens platt');
  await fit(api, { name: 'c', dataset: 'd', score: 'a', method: 'platt' });
  expect(await warningsOf({})).not.toMatch(/column|beyond/);
  expect(await warningsOf({ score: 'b' })).toMatch(/column a, not b.*beyond them/);
  expect(await warningsOf({ where: { os: ['ios', 'wbe'] } })).toContain('No row has "wbe" in os');
});

test('versions that spell one number get a warning, and stay apart as text', async () => {
  const api = await startApp();
  const csv = 'score,label,ver\n.1,0,1.1\n.2,1,1.10\n';
  expect((await upload(api, 'merged', csv)).warnings.join()).toContain('set text=ver');
  expect((await upload(api, 'd', csv, 'text=VER')).warnings).toEqual([]);
  const { segments } = await evaluate(api, { dataset: 'd', segment_by: 'ver' });
  expect(segments.map(({ value }) => value)).toEqual(['1.1', '1.10']);
});
