import { exec } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { tempFolder } from './support/folders.ts';
import { ROOT, startProcess } from './support/process.ts';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** Each example's commands, and the JSON that a comment beneath one says it gives. */
function examplesIn(page) {
  const blocks = [...read(page).matchAll(/```sh\n(.*?)```/gs)].map(([, block]) => block);
  return blocks
    .filter((block) => block.includes('curl') && !block.includes('npm'))
    .flatMap((block) => block.split(/^(?=curl|awk)/m))
    .map((command) => ({ command, shown: /^# ([{"]\S*?),?(?: |$)/m.exec(command)?.[1] ?? '' }));
}

test.each([
  [['README.md']],
  [['docs/calibration.md', 'docs/learning.md']],
  [['docs/scores.md', 'docs/policies.md', 'docs/monitoring.md']],
  [['docs/segments.md']],
  [['docs/alerting.md']],
  [['docs/health.md', 'docs/history.md']],
  [['docs/attacks.md']],
  [['docs/changes.md']],
  [['docs/notifications.md']],
  [['docs/tables.md', 'docs/api.md']],
])('the curl examples of %j work as they are written', async (pages) => {
  const { url } = await startProcess();
  const cwd = tempFolder();
  const examples = pages.flatMap(examplesIn);
  expect(examples.length).toBeGreaterThanOrEqual(3);
  for (const { command, shown } of examples) {
    const local = command
      .replaceAll('localhost:8000', url)
      .replace(/^curl/, 'curl -sS --fail-with-body');
    expect((await promisify(exec)(local, { cwd })).stdout, command).toContain(shown);
  }
});

test.each(PAGES)('every link of %s within the project leads somewhere', (page) => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, path, anchor]) => {
      const file = path ? join(dirname(page), path) : page;
      return !existsSync(join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
