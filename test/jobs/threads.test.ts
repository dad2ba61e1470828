import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { ROOT } from '../support/process.ts';

test('a thread requires no ES module, during which Node 20 could not end it safely', () => {
  const script = `import('./dist/jobs/jobs.js').then(async ({ createJobs }) => {
    const jobs = createJobs();
    const job = (run) => run('start', async () => ({ is: 'back' }));
    console.log((await jobs.admit(new AbortController().signal, job)).is);
    await jobs.close();
  })`;
  const args = ['--trace-require-module=all', '--eval', script];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });
  expect({ stdout, stderr }).toEqual({ stdout: 'back\n', stderr: '' });
});
