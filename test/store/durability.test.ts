import { expect, test } from 'vitest';
import { busyFeedback, expectConsistent, feedbackUntil } from '../support/consistency.ts';
import { tempDatabase } from '../support/folders.ts';
import { startProcess } from '../support/process.ts';

test('after SIGKILL under load, every acknowledged write is there and the counts agree', async () => {
  const env = { DATABASE_URL: tempDatabase() };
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
  const env = { DATABASE_URL: tempDatabase() };
  const api = await startProcess(env);
  const acknowledged = await feedbackUntil(api, 'a', 200, () => api.child.kill('SIGTERM'));
  expect(await api.exited).toEqual([0, null]);
  expect(api.output()).toContain('"Stopping"');
  expect((await expectConsistent(await startProcess(env))).sort()).toEqual(acknowledged.sort());
});

test('two processes that start together on one file store 100 feedbacks each', async () => {
  const env = { DATABASE_URL: tempDatabase() };
  const apis = await Promise.all([startProcess(env), startProcess(env)]);
  const answers = await Promise.all(
    apis.flatMap((api, name) =>
      Array.from({ length: 100 }, (_, i) =>
        api.post('/api/feedback', busyFeedback(`${name}-${i}`, i)),
      ),
    ),
  );
  expect(answers.filter(({ status }) => status !== 201)).toEqual([]);
  for (const api of apis) expect(await expectConsistent(api)).toHaveLength(200);

  await apis[0].patch('/api/calibration', { low_threshold: 1 });
  expect((await apis[1].get('/api/calibration')).body.low_threshold).toBe(1);
});
