import { exec } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { logLine } from '../../bench/support/access-log.ts';
import { START } from '../support/attacks.ts';
import { browserTest, click, openConsole, sees } from '../support/browser.ts';
import { falsePositive } from '../support/client.ts';
import { tempFile, tempFolder } from '../support/folders.ts';
import { startProcess } from '../support/process.ts';

browserTest("markup in a note, an id or a segment's name appears as text", async () => {
  const api = await startProcess();
  const markup = (name) => `<img src=x onerror=alert(1)><b>${name}</b>`;
  const segment = { [markup('name')]: markup('value') };
  await api.post(
    '/api/feedback',
    falsePositive(75, { event_id: markup('id'), notes: markup('note'), segment }),
  );
  const page = await openConsole(api, 'review');
  for (const name of ['note', 'id', 'name', 'value']) await sees(page, markup(name));
  await page.getByRole('link', { name: 'Thresholds' }).click();
  await sees(page, `feedback on ${markup('id')}`);
  expect(await page.locator('img').count()).toBe(0);

  const policy = (await api.get('/')).headers['content-security-policy'];
  expect(policy).toMatch(/default-src 'none';script-src 'self';style-src 'self'/);
});

browserTest("it asks for a key, and shows the API's word on one that may not write", async () => {
  const api = await startProcess({ API_KEYS: 'viewer:read:s1,ops:admin:s2' });
  const page = await openConsole(api, 'thresholds', { expected: [401, 403] });
  async function enter(secret) {
    await page.getByLabel('Secret').fill(secret);
    await page.keyboard.press('Enter');
  }
  await enter('wrong');
  await sees(page, 'does not know that key');
  await enter('s1');
  await click(page, 'Reset to defaults');
  await sees(page, 'This needs the role admin');
  await click(page, 'Forget key');
  await enter('s2');
  await click(page, 'Reset to defaults');
  await sees(page, 'Reset to the defaults');
  const { items } = (await api.get('/api/calibration/history', { 'x-api-key': 's1' })).body;
  expect(items[0]).toMatchObject({ cause: 'reset', actor: 'ops' });
});

browserTest("each empty view's curl call fills it", async () => {
  const api = await startProcess();
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'holdout.csv'), 'score,label\n0.1,0\n0.9,1\n');
  writeFileSync(join(cwd, 'access.log'), logLine({ client: '::1', time: START }));
  for (const [view, filled] of [
    ['review', 'False positive'],
    ['scores', 'Distributions'],
    ['policies', 'Bands and versions'],
    ['policies', 'Rates over time'],
    ['attacks', 'In training'],
  ]) {
    const page = await openConsole(api, view);
    await promisify(exec)(`${await page.locator('pre').textContent()} --fail`, { cwd });
    await page.reload();
    await sees(page, filled);
  }
});

browserTest('in the demo every view has something to show, and fits a phone', async () => {
  const demo = await startProcess({}, { args: ['demo'] });
  const page = await openConsole(demo, '', {
    viewport: { width: 360, height: 740 },
    colorScheme: 'dark',
  });
  await sees(page, 'synthetic');
  for (const [view, text] of [
    ['Thresholds', 'The evidence points to'],
    ['Review', /^audit$/],
    ['Scores', 'platform: web'],
    ['Policies', 'with an outcome'],
    ['Attacks', 'partner-sync'],
  ]) {
    await page.getByRole('link', { name: view }).click();
    await sees(page, text);
    expect(await page.locator('.empty, [role=alert]').count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
});

test('the demo touches no real database, and leaves nothing behind', async () => {
  const [DATABASE_URL, TMPDIR, cwd] = [tempFile(), tempFolder(), tempFolder()];
  const demo = await startProcess({ DATABASE_URL, TMPDIR }, { args: ['demo'], cwd });
  expect((await demo.get('/health')).body.synthetic).toBe(true);
  expect((await demo.get('/api/monitoring/rates')).body.count).toBe(3600);
  demo.child.kill('SIGINT');
  expect(await demo.exited).toEqual([0, null]);
  expect([existsSync(DATABASE_URL), readdirSync(TMPDIR), readdirSync(cwd)]).toEqual([
    false,
    [],
    [],
  ]);
});

test('only the files of the console are served without a key', async () => {
  const api = await startProcess({ API_KEYS: 'ops:admin:s' });
  for (const path of ['/assets/..%2F..%2Fcli.js', '/assets/none.js', '/index.html']) {
    expect((await api.get(path)).status, path).toBe(path === '/assets/none.js' ? 404 : 401);
  }
});
