import { describe, expect, test } from 'vitest';
import { startApp } from '../support/app.ts';
import { tempDatabase } from '../support/databases.ts';
import { differences } from './support/differences.ts';
import { isPostgres, partsAt, RELEASES, readPinned, restore } from './support/releases.ts';

function expectAnswer(answer, { name, status, body }) {
  // A refusal's wording is for people, and may be improved.
  const found = differences(status < 400 ? { status, body } : { status }, answer);
  expect(found, name).toEqual([]);
}

describe.each(RELEASES)('the data of %s', (release) => {
  const { now, reads, writes } = JSON.parse(readPinned(release, 'answers.json.gz'));

  async function open() {
    const database = await tempDatabase();
    const file = isPostgres(database) ? 'postgres.sql.gz' : 'sqlite.db.gz';
    await restore(database, readPinned(release, file));
    return startApp({ DATABASE_URL: database }, partsAt(now));
  }

  /** An app lasts for one test and is slow to start, so the first test asks for them all. */
  let asked: ReturnType<typeof askAll> | undefined;
  async function askAll() {
    const api = await open();
    const answers = new Map();
    for (const { name, request } of reads) {
      answers.set(name, api.send(...request));
      await Promise.allSettled([answers.get(name)]);
    }
    return answers;
  }

  test('opens, and opens again once upgraded', async () => {
    const api = await (await open()).restart();
    expect((await api.get('/ready')).status).toBe(200);
  });

  for (const read of reads) {
    test(`answers ${read.name}`, async () => {
      asked ??= askAll();
      expectAnswer(await (await asked).get(read.name), read);
    });
  }

  for (const { name, steps } of writes) {
    test(`takes ${name}`, async () => {
      const api = await open();
      for (const step of steps) expectAnswer(await api.send(...step.request), step);
    });
  }
});
