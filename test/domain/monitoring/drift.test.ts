import { describe, expect, test } from 'vitest';
import { step, TARGETS } from '../../../bench/support/drift-rows.ts';
import { alarmsOf, judge, runOf } from '../../../bench/support/drift-traffic.ts';
import { NO_POINT } from '../../../src/domain/shared/tally.ts';
import { chanceOfGap } from '../../../src/domain/stats/daily-shares.ts';
import { studentTails } from '../../../src/domain/stats/student.ts';

/** 28 days of one histogram, then 7 of another. */
const days = (before, after) =>
  Array.from({ length: 35 }, (_, i) => i - 28).flatMap((day) =>
    Object.entries(day < 0 ? before : after).map(([point, events]) => ({
      day,
      point: Number(point),
      events,
    })),
  );

describe('the quick form of the benchmark', () => {
  const RUNS = 20;
  test.each(TARGETS)('%s', (name, traffic, bound, target) => {
    const alarms = alarmsOf(name, traffic, 'calibration', RUNS);
    if (bound === 'at least') expect(alarms).toBeGreaterThanOrEqual(target);
    else expect(alarms).toBeLessThanOrEqual(Math.ceil(target * RUNS) / RUNS);
  });
});

test("Student's t agrees with its tables", () => {
  for (const [t, degrees, chance] of [
    [12.706, 1, 0.05],
    [2.228, 10, 0.05],
    [3.69, 27, 0.001],
    [2.576, Infinity, 0.01],
    [0, 5, 1],
  ]) {
    expect(studentTails(t, degrees) / chance).toBeCloseTo(1, 2);
  }
});

describe('the chance of a gap', () => {
  const on = (first, events, hits) => hits.map((one, i) => ({ day: first + i, hits: one, events }));

  test('is that of the G-test where there is one reference day', () => {
    const g =
      2 *
      (30 * Math.log(30 / 40) +
        970 * Math.log(970 / 960) +
        20 * Math.log(2) +
        230 * Math.log(230 / 240));
    const chance = chanceOfGap(on(0, 1000, [30]), on(5, 250, [20]));
    expect(chance).toBeCloseTo(studentTails(Math.sqrt(g), Infinity), 12);
  });

  test("is that of Student's test on the days where each has very many events", () => {
    // Mean 500 and variance 2.5, so the t of one further day is its gap over √(2.5 × 1.2).
    const reference = on(0, 1e9, [498e6, 499e6, 500e6, 501e6, 502e6]);
    const hits = 1e6 * (500 + 2.776 * Math.sqrt(3));
    expect(chanceOfGap(reference, on(5, 1e9, [hits]))).toBeCloseTo(0.05, 3);
  });
});

test('a weekly rhythm does not hide a shift between whole weeks', () => {
  const offset = (day) => step(0, 0.5)(day) + Number((day + 28) % 7 < 2);
  expect(alarmsOf('rhythm', { events: 300, offset }, 'calibration', 10)).toBe(1);
});

test('a week that lacks its weekend is no drift', () => {
  const isWeekend = (day) => (day + 28) % 7 < 2;
  const traffic = {
    events: (day) => (day >= 0 && isWeekend(day) ? 0 : 300),
    offset: (day) => 1.5 * Number(isWeekend(day)),
  };
  expect(alarmsOf('holiday', traffic, 'calibration', 10)).toBe(0);
});

test.each([
  [{ 0: 1 }, { 0: 1 }, 'insufficient_data', /has 28 events and the current one 7 events/],
  [{ 0: 900, 90: 100 }, { 0: 900, 90: 100 }, 'ok', /no shift/],
  [{ 0: 9500, 90: 500 }, { 0: 9300, 90: 700 }, 'ok', /beyond chance, but only a little/],
  [
    { 0: 990, 90: 10 },
    { 0: 975, 90: 25 },
    'warning',
    /^The share of scores of 90 or more rose from 1% to 2.5%$/,
  ],
  [{ 0: 960, 90: 40 }, { 0: 990, 90: 10 }, 'drift', /90 or more fell from 4% to 1%$/],
  [{ 0: 500, 40: 500 }, { 0: 200, 40: 800 }, 'drift', /PSI 0.42.*40 or more rose from 50% to 80%$/],
  [{ 0: 99_999, 90: 1 }, { 0: 99_990, 90: 10 }, 'ok', /only a little/],
])('%j, then %j, is %s', (before, after, status, reason) => {
  expect(judge([days(before, after)], 'calibration')).toMatchObject({
    status,
    reason: expect.stringMatching(reason),
  });
});

test('a large difference within what the days do is said to be that', () => {
  const offset = (day) => (day % 3 === 0 ? 1 : 0);
  expect(runOf('days', { events: 300, offset, days: [28, 1] }, 'calibration')).toMatchObject({
    status: 'ok',
    reason: expect.stringContaining('from day to day'),
  });
});

test('a policy is watched at both ends, and for decisions without a score', () => {
  const low = [days({ 5: 10, 50: 990 }, { 5: 40, 50: 960 })];
  expect(judge(low, 'policy').reason).toMatch(/lowest scores rose from 1% to 4%/);
  expect(judge(low, 'calibration').status).toBe('ok');
  const blurred = [days({ [NO_POINT]: 10, 50: 990 }, { [NO_POINT]: 40, 50: 960 })];
  expect(judge(blurred, 'policy').reason).toMatch(/without a usable score rose from 1% to 4%/);
});

describe('the mix of segments', () => {
  const quiet = days({ 10: 90, 70: 10 }, { 10: 90, 70: 10 });

  test.each([
    ['grows', days({ 10: 5, 70: 20 }, { 10: 30, 70: 120 }), '20% to 60%'],
    ['is new', days({}, { 70: 100 }), '0% to 50%'],
  ])('is blamed when a segment %s', (_, busy, move) => {
    expect(judge([quiet, busy], 'calibration')).toMatchObject({
      status: 'drift',
      reason: expect.stringContaining(`Only the mix of segments changed: "1" rose from ${move}`),
    });
  });

  test('is not blamed when a segment shifts as well', () => {
    const busy = days({ 10: 5, 70: 20 }, { 70: 150 });
    expect(judge([quiet, busy], 'calibration').reason).toMatch(/^The scores have shifted/);
  });

  test('is not blamed when all shift, and each is too small to tell', () => {
    const drift = runOf('small', { events: 4, cameras: 50, offset: step(0, 1) }, 'calibration');
    expect(drift.segments.every(({ status }) => status === 'insufficient_data')).toBe(true);
    expect(drift.reason).toMatch(/^The scores have shifted/);
  });
});
