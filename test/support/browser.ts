import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { CHROMIUM } from './chromium.ts';

export const browserTest = test.skipIf(!CHROMIUM);

/** One for all the tests that a process runs. It ends with the process, whose pipe it reads. */
let browser: ReturnType<typeof chromium.launch> | undefined;

export const openConsole = ({ url }, view, options?) =>
  openPage(`${url}/${view.startsWith('?') ? '' : '#'}${view}`, [url], options);

/**
 * A page in a fresh profile. The test fails on a request to any but the `origins`, and on any error that
 * the page logs, but for the browser's own line about an answer whose status is among those `expected`.
 * There, 0 stands for a cut connection.
 */
export async function openPage(address, origins, { expected = [], ...options } = {}) {
  browser ??= chromium.launch({ executablePath: CHROMIUM });
  const page = await (await (await browser).newContext(options)).newPage();
  page.setDefaultTimeout(20_000);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on(
    'request',
    (request) => origins.some((one) => request.url().startsWith(one)) || errors.push(request.url()),
  );
  page.on('console', (message) => {
    const isExpected = expected.some((status) =>
      message.text().includes(status === 0 ? 'net::ERR_' : `status of ${status}`),
    );
    if (['error', 'warning'].includes(message.type()) && !isExpected) errors.push(message.text());
  });
  onTestFinished(async () => {
    await page.context().close();
    expect(errors).toEqual([]);
  });
  // A page's first route may miss the requests just after it, so the tests' own must not be the first.
  await page.route('**/api/**', (route) => route.continue());
  await page.goto(address);
  return page;
}

export const button = (scope, name) => scope.getByRole('button', { name, exact: true }).first();
export const link = (scope, name) => scope.getByRole('link', { name, exact: true }).first();
export const field = (scope, name) => scope.getByLabel(name, { exact: true }).first();
export const card = (page, name) => page.getByRole('region', { name });
export const click = (scope, name) => button(scope, name).click();
export const confirm = (page, name) => click(page.getByRole('dialog'), name);
export const sees = (scope, text) => scope.getByText(text).first().waitFor();

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Whatever axe-core finds, of any gravity, and whether the page is wider than its window. */
export async function expectAccessible(page) {
  await page.evaluate(`window.axe ?? (() => { ${AXE} })()`);
  const { violations } = await page.evaluate('axe.run({ preload: false })');
  expect(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    page.url(),
  ).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth), page.url()).toBe(
    page.viewportSize().width,
  );
}

/** The text of the figure under a label. */
export const figure = (scope, label) =>
  scope.locator('dt').getByText(label, { exact: true }).locator('+ dd');
export const isGone = (scope, text) => scope.getByText(text).first().waitFor({ state: 'detached' });

/** Once no part of the page is loading. */
export const loaded = async (page) => {
  await page.getByRole('heading', { level: 1 }).waitFor();
  await page.locator('.loading, [aria-busy=true]').first().waitFor({ state: 'detached' });
};

/** Fails on a route or on a field's name in the API, in what warns or advises. */
export async function expectPlainWords(page) {
  const texts = await page.locator('.warnings, .finding, [role=alert]').allTextContents();
  expect(texts.length).toBeGreaterThan(0);
  expect(texts.join(' ').replace(/"[^"]*"/g, '')).not.toMatch(/\/api\/|[a-z]_[a-z]|PATCH|rules\[/);
}
