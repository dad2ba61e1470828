import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { simulate, synthetic } from '../../../bench/support/simulation.ts';
import { seeded } from '../../../src/demo/random.ts';
import {
  forget,
  presume,
  remember,
  startMemory,
} from '../../../src/domain/thresholds/evidence/memory.ts';
import { targetsOf } from '../../../src/domain/thresholds/evidence/targets.ts';
import { cuts } from '../../support/client.ts';

const START = { exact: [30, 60, 85], anchors: [30, 60, 85], decay_factor: 0.1, miss_cost: 1 };
const perPoint = (weight) => Array.from({ length: 101 }, (_, point) => weight(point));
const total = (weights) => weights.reduce((sum, weight) => sum + weight, 0);

describe('targets', () => {
  // Scores that are true probabilities: the odds of a threat at p are p / (100 − p).
  const calibrated = {
    threats: perPoint((p) => p + 0.5),
    benign: perPoint((p) => Math.max(99.5 - p, 0)),
    mistakes: 0,
    reports: 1000,
    misses: 100,
  };

  test.each([
    [1, [20, 50, 80]],
    [3, [8, 25, 57]],
  ])(
    'with miss_cost %d lie at odds of 1 / miss_cost, a quarter of that and four times it',
    (miss_cost, expected) => {
      expect(targetsOf(calibrated, { ...START, miss_cost })).toEqual(expected);
    },
  );

  test('stay put on a tie, and otherwise go no further than they must', () => {
    const gap = {
      ...calibrated,
      threats: perPoint((p) => (p === 90 ? 50 : 0)),
      benign: perPoint((p) => (p === 10 ? 50 : 0)),
    };
    expect(targetsOf(gap, { ...START, exact: [30.2, 60.4, 85] })).toEqual([30.2, 60.4, 85]);
    expect(targetsOf(gap, { ...START, exact: [1, 2, 95], anchors: [1, 2, 95] })).toEqual([
      10, 11, 90,
    ]);
  });

  test('rise on a slight gain only once misses are being reported', () => {
    const slight = {
      ...calibrated,
      threats: perPoint((p) => (p === 65 ? 20 : 0)),
      benign: perPoint((p) => (p === 65 ? 22 : 0)),
    };
    expect(targetsOf(slight, START)[1]).toBe(66);
    expect(targetsOf({ ...slight, misses: 0 }, START)[1]).toBe(60);
  });

  test('leave room at the ends of the scale', () => {
    const [none, all] = [perPoint(() => 0), perPoint(() => 9)];
    expect(targetsOf({ ...calibrated, threats: all, benign: none }, START)).toEqual([0, 1, 2]);
    expect(targetsOf({ ...calibrated, threats: none, benign: all }, START)).toEqual([98, 99, 100]);
  });
});

test('one or two reports move no threshold more than ten points, whatever the settings', () => {
  const event = fc.record({ score: fc.integer({ min: 0, max: 100 }), threat: fc.boolean() });
  const settings = fc.record({
    miss_cost: fc.constantFrom(0.001, 1, 1000),
    unreviewed: fc.constantFrom('correct', 'unknown'),
  });
  fc.assert(
    fc.property(fc.array(event, { minLength: 2, maxLength: 60 }), settings, (stream, given) => {
      let seen = 0;
      const isLastTwo = () => ++seen > stream.length - 2;
      const outcomes = simulate(
        stream,
        { ...given, strategy: 'evidence', decay_factor: 1, audit_rate: 1 },
        isLastTwo,
        () => 0,
      );
      const moves = cuts(outcomes.at(-1).learner.calibration).map((cut, i) =>
        Math.abs(cut - START.exact[i]),
      );
      expect(Math.max(...moves)).toBeLessThanOrEqual(10);
    }),
  );
});

test('the alert line follows a change in the stream', () => {
  // Even odds lie at 100 × 0.5^(1 / bias): 25, then 71.
  const stream = [...synthetic(0.5, 4000), ...synthetic(2, 4000)];
  const outcomes = simulate(
    stream,
    { strategy: 'evidence' },
    ({ alert, threat }) => alert !== threat,
    seeded(1),
  );
  const lineAt = (i) => outcomes[i].learner.calibration.medium_threshold;
  expect(Math.abs(lineAt(3999) - 25)).toBeLessThan(10);
  expect(Math.abs(lineAt(7999) - 71)).toBeLessThan(10);
});

describe('the memory', () => {
  const alertAt = (score, stamp) => ({
    score,
    level: 'high',
    review: false,
    occurred_at: 0,
    stamp,
  });

  function afterFalsePositives(start, count, score) {
    let memory = start;
    for (let i = 0; i < count; i++) {
      const presumed = presume(memory, 'correct', score, 'high');
      ({ memory } = remember(presumed.memory, 'correct', alertAt(score, presumed.stamp), false));
    }
    return memory;
  }

  test('corrects and restores an old event at the weight that it has faded to', () => {
    const { memory: first, stamp } = presume(startMemory(undefined), 'correct', 70, 'high');
    const later = afterFalsePositives(first, 400, 90);
    // Each of the last 200 mistakes overfilled the memory by one part in 200.
    expect(later.threats[70]).toBeCloseTo((200 / 201) ** 200, 9);

    const corrected = remember(later, 'correct', alertAt(70, stamp), false);
    expect(corrected.memory.threats[70]).toBeCloseTo(0, 9);
    expect(corrected.memory.benign[70]).toBeCloseTo(later.threats[70], 2);

    const restored = forget(corrected.memory, 'correct', alertAt(70, stamp), {
      threat: false,
      stamp: corrected.stamp,
    });
    expect(restored.benign[70]).toBeCloseTo(0, 9);
    expect(restored.threats[70]).toBeCloseTo(corrected.memory.benign[70], 9);
  });

  test('keeps its weight when a backlog is reviewed all at once', () => {
    const { stamp } = presume(startMemory(undefined), 'correct', 70, 'high');
    let memory = { ...startMemory(undefined), threats: perPoint((p) => (p === 70 ? 5000 : 0)) };
    for (let i = 0; i < 5000; i++)
      ({ memory } = remember(memory, 'correct', alertAt(70, stamp), false));
    expect([total(memory.threats), total(memory.benign)]).toEqual([
      expect.closeTo(0, 6),
      expect.closeTo(200, 6),
    ]);
  });
});
