import { expect, test } from 'vitest';
import { expectConsistent, feedbackUntil } from '../support/consistency.ts';
import { tempDatabase } from '../support/databases.ts';
import { startProcess } from '../support/process.ts';

test('after SIGKILL under load, every acknowledged write is there and the counts agree', async () => {
  const env = { DATABASE_URL: await tempDatabase() };
  const acknowledged = [];
  for (const count of [40, 333, 700]) {
    const api = await startProcess(env);
    acknowledged.push(...(await feedbackUntil(api, count, count, () => api.child.kill('SIGKILL'))));
    expect(await api.exited).toEqual([null, 'SIGKILL']);
  }
  const stored = new Set(await expectConsistent(await startProcess(env)));
  expect(acknowledged.filter((id) => !stored.has(id))).toEqual([]);
});

test('SIGTERM under load answers every write that it stores, and exits cleanly', async () => {
  const env = { DATABASE_URL: await tempDatabase() };
  const api = await startProcess(env);
  const acknowledged = await feedbackUntil(api, 'a', 200, () => api.child.kill('SIGTERM'));
  expect(await api.exited).toEqual([0, null]);
  expect(api.output()).toContain('"Stopping"');
  expect((await expectConsistent(await startProcess(env))).sort()).toEqual(acknowledged.sort());
});
