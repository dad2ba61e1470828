import fc from 'fast-check';
import { expect, test } from 'vitest';
import { add, upperQuantile } from '../../../src/domain/attacks/sketch.ts';
import { smallestRaise } from '../../../src/domain/attacks/suggest.ts';
import { emptySummary, record } from '../../../src/domain/attacks/summary.ts';
import { edited, inForce, isAttack } from '../../../src/domain/attacks/thresholds.ts';
import { Refusal } from '../../../src/domain/shared/refusal.ts';

const spec = (name, has_tx = true) => ({
  name,
  min: 0,
  max: 1000,
  floor: 0,
  has_tx,
  declared: true,
});
const amount = fc.integer({ min: 0, max: 400 }).map((quarters) => quarters / 4);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const edit = fc.record({
  mode: fc.constantFrom('user', 'user', 'system'),
  client: maybe(fc.constant('c')),
  tn: maybe(amount),
  tx: maybe(amount),
  enabled: maybe(fc.boolean()),
});

/** A variable after any edits, with those that are refused left out. */
const variable = (name) =>
  fc
    .tuple(maybe(amount), fc.boolean(), fc.array(edit, { maxLength: 6 }))
    .map(([tn, hasTx, edits]) => {
      let state = { type: 't', name, system: tn && { tn, tx: tn + 4 }, clients: [] };
      state.system ||= undefined;
      for (const one of edits) {
        try {
          state = edited(state, spec(name, hasTx), one);
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
        }
      }
      return { state, spec: spec(name, hasTx) };
    });
const type = fc.tuple(variable('A'), variable('B'));
const values = fc.tuple(amount, amount);
const rulesOf = (members) => members.map((one) => inForce(one.state, one.spec, 'c'));
const withEdit = (members, name, change) =>
  members.map((one) =>
    one.spec.name === name
      ? { ...one, state: edited(one.state, one.spec, { mode: 'user', client: 'c', ...change }) }
      : one,
  );

test('Tx is always at least 1 above Tn', () => {
  fc.assert(
    fc.property(variable('A'), maybe(fc.constant('c')), (one, client) => {
      const { pair } = inForce(one.state, one.spec, client);
      fc.pre(pair !== undefined);
      expect(pair.tx - pair.tn).toBeGreaterThanOrEqual(1);
    }),
  );
});

test('raising or disabling a variable never adds an attack', () => {
  fc.assert(
    fc.property(type, values, amount, (members, observed, by) => {
      const [{ pair, spec }] = rulesOf(members);
      fc.pre(!isAttack(rulesOf(members), observed));
      const changes = [
        { enabled: false },
        pair && { tn: pair.tn + by },
        pair && spec.has_tx && { tx: pair.tx + by },
      ];
      for (const change of changes.filter(Boolean)) {
        expect(isAttack(rulesOf(withEdit(members, 'A', change)), observed)).toBe(false);
      }
    }),
  );
});

test('the suggested raise clears an attack, and no part of it could be smaller', () => {
  fc.assert(
    fc.property(type, values, (members, observed) => {
      fc.pre(isAttack(rulesOf(members), observed));
      const raises = smallestRaise(rulesOf(members), observed);
      const after = rulesOf(
        raises.reduce((all, raise) => withEdit(all, raise.variable, raise), members),
      );
      expect(isAttack(after, observed)).toBe(false);
      for (const { variable, tn, tx } of raises)
        expect(tn ?? tx).toBe(observed['AB'.indexOf(variable)]);
    }),
  );
});

test("a sketch's quantile is at most 2.5% above the true one", () => {
  const sample = fc.array(fc.double({ min: 0.01, max: 1e15, noNaN: true }), {
    minLength: 20,
    maxLength: 200,
  });
  fc.assert(
    fc.property(sample, (numbers) => {
      const sketch = {};
      for (const number of numbers) add(sketch, number);
      const exact = numbers.toSorted((a, b) => b - a)[Math.floor(numbers.length * 0.1)];
      expect(upperQuantile(sketch, 0.1) / exact).toSatisfy(
        (ratio) => ratio >= 1 && ratio <= 1.0251,
      );
    }),
  );
});

test('a summary does not grow with the traffic or the clients', () => {
  const sizeAfter = (count) => {
    const summary = emptySummary();
    for (let i = 0; i < count; i++) record(summary, `c${i}`, (i * 7919) % 1000, i % 200 === 0);
    return JSON.stringify(summary).length;
  };
  expect(sizeAfter(500_000)).toBeLessThan(1.5 * sizeAfter(5000));
});
