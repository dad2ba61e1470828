import { exec } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { observe } from '../support/attacks.ts';
import {
  browserTest,
  button,
  click,
  expectAccessible,
  field,
  link,
  loaded,
  openConsole,
  sees,
} from '../support/browser.ts';
import { falsePositive } from '../support/client.ts';
import { upload } from '../support/datasets.ts';
import { tempFile, tempFolder } from '../support/folders.ts';
import { putPolicy, SIMPLE } from '../support/policies.ts';
import { ROOT, startProcess } from '../support/process.ts';

browserTest('markup in any name, note or metadata appears as text', async () => {
  const api = await startProcess();
  const markup = (name) => `<img src=x onerror=alert(1)><b>${name}</b>`;
  const user = `user_id=${encodeURIComponent(markup('user'))}`;
  const segment = { [markup('name')]: markup('value'), camera_id: markup('camera') };
  const metadata = { [markup('key')]: [markup('data')] };
  await api.post(
    `/api/feedback?${user}`,
    falsePositive(75, { event_id: markup('id'), notes: markup('note'), segment, metadata }),
  );
  await api.post(`/api/calibration/alerting/snooze?${user}`, {
    when: { a: markup('snoozed') },
    minutes: 9,
  });
  await putPolicy(api, {
    description: markup('policy'),
    inputs: [{ name: markup('input') }],
    bands: [{ name: markup('band'), action: 'accept' }],
  });
  await upload(
    api,
    'd',
    [0, 1].map((label) => ({ [markup('column')]: label, label })),
  );
  await api.put('/api/attack/threshold', {
    api_name: markup('api'),
    mode: 'user',
    ioc_threshold: [{ type: 'login_attack', variable: 'A', tn: 1 }],
  });
  await observe(
    api,
    [{ type: 'login_attack', client_id: markup('client'), values: { A: 9 } }],
    markup('api'),
  );

  const page = await openConsole(api, `review?${user}&show=all`);
  for (const [view, names] of Object.entries({
    '': 'note id name value key data user',
    Overview: 'camera api client',
    Thresholds: 'id',
    Segments: 'camera',
    Alerting: 'camera snoozed',
    Scores: 'column',
    Policies: 'policy input band',
    Attacks: 'api client',
  })) {
    if (view) await link(page, view).click();
    await sees(page.getByRole('heading', { level: 1 }), view || 'Review');
    for (const name of names.split(' '))
      await page.getByText(markup(name)).first().waitFor({ state: 'attached' });
    expect(await page.locator('img').count()).toBe(0);
  }
  expect((await api.get('/')).headers['content-security-policy']).toContain(
    "default-src 'none';script-src 'self';style-src 'self';img-src 'self';connect-src 'self';base-uri 'none';form-action 'none';frame-ancestors 'none';require-trusted-types-for 'script'",
  );
});

browserTest(
  'it asks for a key, is live with it, and disables what its role does not allow',
  async () => {
    const api = await startProcess({ API_KEYS: 'viewer:read:s1,judge:write:s2,ops:admin:s3' });
    await api.post('/api/events', { risk_score: 70 }, { 'x-api-key': 's2' });
    const page = await openConsole(api, 'thresholds', { expected: [401] });
    async function enter(secret) {
      await page.getByLabel('Secret').fill(secret);
      await page.keyboard.press('Enter');
    }
    await enter('wrong');
    await sees(page, 'does not know that key');
    await expectAccessible(page);

    for (const [secret, mayReview, maySet] of [
      ['s1', false, false],
      ['s2', true, false],
      ['s3', true, true],
    ]) {
      await enter(secret);
      await sees(page, /^Live$/);
      await link(page, 'Review').click();
      expect(await button(page, 'Threat correct').isEnabled()).toBe(mayReview);
      await link(page, 'Policies').click();
      expect(await button(page, 'Create').isEnabled()).toBe(maySet);
      await link(page, 'Thresholds').click();
      expect(await button(page, 'Reset to defaults').isEnabled()).toBe(maySet);
      await link(page, 'Learning').click();
      expect(await field(page, 'Decay factor').isEnabled()).toBe(maySet);
      await link(page, 'Alerting').click();
      expect(await button(page, 'Snooze').isEnabled()).toBe(mayReview);
      expect(await button(page, 'Add a rule').isEnabled()).toBe(maySet);
      await click(page, 'Forget key');
    }
  },
);

browserTest("the curl call for a pipeline's first event, or decision, fills the view", async () => {
  const api = await startProcess();
  await putPolicy(api, SIMPLE);
  for (const [view, filled] of [
    ['review', 'false positive'],
    ['policies', 'Rates over time'],
  ]) {
    const page = await openConsole(api, view);
    await promisify(exec)(`${await page.locator('pre').textContent()} --fail`);
    await page.reload();
    await sees(page, filled);
  }
});

browserTest(
  'a confined key sees only its own calibrations, and the views that it can use',
  async () => {
    const api = await startProcess({
      API_KEYS: 'ops:admin:s,one:admin@site-1:one,acme:write@acme-*:acme',
    });
    for (const user of ['default', 'other', 'acme-1', 'acme-2'])
      await api.post(`/api/events?user_id=${user}`, { risk_score: 70 }, { 'x-api-key': 's' });
    // Any 403 fails the test.
    const page = await openConsole(api, 'policies', { expected: [401] });
    for (const [secret, shown] of [
      ['one', 'Calibration: site-1'],
      ['acme', 'acme-1acme-2'],
    ]) {
      await field(page, 'Secret').fill(secret);
      await click(page, 'Use key');
      await sees(page, shown);
      const views = await page.getByRole('navigation').getByRole('link').allTextContents();
      expect(views).toEqual([...Object.keys(VIEWS).slice(0, 6), 'API docs']);
      for (const view of views.slice(0, 6)) {
        await link(page, view).click();
        await sees(page.getByRole('heading', { level: 1 }), view);
        await loaded(page);
        expect(await page.getByRole('main').textContent()).not.toMatch(
          /\bother\b(?! events)|default\b|history:/,
        );
      }
      await click(page, 'Forget key');
    }
  },
);

const VIEWS = {
  Overview: ['Start with cameras', 'Silent: camera shed'],
  Review: ['No events yet', 'repeat'],
  Thresholds: ['No events yet', 'points to'],
  Segments: ['No events yet', 'garden'],
  Alerting: ['Of 0 events', 'it would have silenced'],
  Learning: ['Do misses get reported?', 'synthetic-camera-history'],
  Scores: ['No datasets yet', 'platform: web'],
  Policies: ['high_risk', 'with an outcome'],
  Attacks: ['No traffic yet', 'partner-sync'],
};

browserTest.each([
  ['empty', []],
  ['in the demo', ['demo']],
])(
  'every view, %s, is accessible and fits: wide and light, and narrow and dark',
  { timeout: 180_000 },
  async (_, args) => {
    const api = await startProcess({}, { args });
    for (const [width, colorScheme] of [
      [1400, 'light'],
      [360, 'dark'],
    ]) {
      const page = await openConsole(api, '', { viewport: { width, height: 800 }, colorScheme });
      for (const [view, texts] of Object.entries(VIEWS)) {
        await link(page, view).click();
        await sees(page.getByRole('heading', { level: 1 }), view);
        await page.getByText(texts[args.length]).first().waitFor({ state: 'attached' });
        await loaded(page);
        expect(await page.getByRole('alert').count()).toBe(0);
        await expectAccessible(page);
      }
    }
  },
);

browserTest("a chart's numbers can be read as a table", async () => {
  const api = await startProcess();
  await api.post('/api/feedback', falsePositive(75));
  const page = await openConsole(api, 'thresholds');
  await click(page, 'Numbers of: Events by score');
  expect(await page.getByRole('table').first().getByRole('cell').allTextContents()).toEqual([
    '75',
    '0',
    '1',
    '0',
  ]);
  await expectAccessible(page);
});

test('the whole page is under 100 KB gzipped', () => {
  const folder = join(ROOT, 'dist/console');
  const files = [
    'index.html',
    ...readdirSync(join(folder, 'assets')).map((name) => `assets/${name}`),
  ];
  const sizes = files.map((name) => gzipSync(readFileSync(join(folder, name))).length);
  expect(sizes.reduce((a, b) => a + b)).toBeLessThan(100_000);
});

test('the demo draws its pictures, touches no real database, and leaves nothing behind', async () => {
  const [DATABASE_URL, TMPDIR, cwd] = [tempFile(), tempFolder(), tempFolder()];
  const demo = await startProcess({ DATABASE_URL, TMPDIR }, { args: ['demo'], cwd });
  expect((await demo.get('/health')).body.synthetic).toBe(true);
  const [{ metadata }] = (await demo.get('/api/review')).body.items;
  expect(await demo.get(`/${metadata.image_url}`)).toMatchObject({
    headers: { 'content-type': 'image/svg+xml' },
    body: expect.stringContaining('(synthetic)'),
  });
  expect((await demo.get('/demo/pictures/attic-cat-1.svg')).status).toBe(404);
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
