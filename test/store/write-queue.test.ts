import { expect, onTestFinished, test } from 'vitest';
import { Refusal } from '../../src/domain/shared/refusal.ts';
import { newCalibration } from '../../src/domain/thresholds/calibration.ts';
import { openStore } from '../../src/store/open.ts';
import { tempDatabase } from '../support/databases.ts';

async function open() {
  const store = await openStore(await tempDatabase());
  onTestFinished(() => store.close());
  return store;
}

const add = async (tx, userId, fields = {}) =>
  tx.calibrations.save({ ...newCalibration(await tx.calibrations.nextId(), userId, 0), ...fields });

/** A query that cannot be answered from memory, so the staged rows are written first. */
const reachDatabase = (tx) => tx.history.find('user:a', 1);

test.each([
  ['a refusal', () => Promise.reject(new Refusal('conflict', 'no'))],
  [
    'a refusal after a query',
    (tx) => reachDatabase(tx).then(() => Promise.reject(new Refusal('conflict', 'no'))),
  ],
  ['a bug', () => Promise.reject(new TypeError('no'))],
  ['thresholds out of order', (tx) => add(tx, 'c', { low_threshold: 60 })],
  ['a threshold past 100', (tx) => add(tx, 'c', { high_threshold: 101 })],
  [
    'a second row for one user',
    (tx) =>
      add(tx, 'a')
        .then(() => reachDatabase(tx))
        .then(() => add(tx, 'a')),
  ],
])('%s undoes its own unit of work, and none that shares its commit', async (_name, fault) => {
  const store = await open();
  const outcomes = await Promise.allSettled([
    store.write((tx) => add(tx, 'a')),
    store.write(async (tx) => {
      tx.calibrations.save({ ...(await tx.calibrations.find('a')), version: 99 });
      await add(tx, 'b');
      await fault(tx);
    }),
    store.write(async (tx) => add(tx, 'd', { version: (await tx.calibrations.find('a')).version })),
  ]);
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  const found = await Promise.all(['a', 'b', 'c', 'd'].map(store.read.calibrations.find));
  expect(found.map((calibration) => calibration?.version)).toEqual([1, undefined, undefined, 1]);
});

test('a read never sees a write before its commit', async () => {
  const store = await open();
  const during = await store.write(async (tx) => {
    await add(tx, 'a');
    await reachDatabase(tx);
    return store.read.calibrations.find('a');
  });
  expect(during).toBeUndefined();
  expect(await store.read.calibrations.find('a')).toMatchObject({ user_id: 'a' });
});

test('closing waits for the writes that were accepted', async () => {
  const database = await tempDatabase();
  const store = await openStore(database);
  const users = Array.from({ length: 600 }, (_, i) => `user-${i}`);
  await Promise.all([...users.map((user) => store.write((tx) => add(tx, user))), store.close()]);

  const reopened = await openStore(database);
  expect(await reopened.read.calibrations.find('user-599')).toMatchObject({ id: 600 });
  await reopened.close();
});
