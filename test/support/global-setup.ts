import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DATA_FOLDER, hasData } from '../../bench/support/data.ts';
import { findProgram } from '../../bench/support/programs.ts';
import { CHROMIUM } from './chromium.ts';

const timeOf = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function isBuildStale() {
  const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
  const inputs = [...sources, 'src', 'package-lock.json', 'tsconfig.json', 'vite.config.ts'];
  // The console is built last.
  const built = timeOf('dist/console/index.html');
  return inputs.some((path) => timeOf(path) >= built);
}

export default function setup() {
  // The tests run the build, which must not be older than the source.
  if (isBuildStale()) execSync('npm run --silent build', { stdio: 'inherit' });
  if (!process.env.TEST_DATABASE_URL)
    console.warn('Note: TEST_DATABASE_URL is not set, so the tests on PostgreSQL are skipped.');
  if (!CHROMIUM)
    console.warn('Note: there is no Chromium, so the tests of the console are skipped.');
  for (const name of ['pgbouncer', 'nginx', 'mosquitto', 'ntfy', 'jq'].filter(
    (one) => !findProgram(one, '/usr/sbin'),
  ))
    console.warn(`Note: there is no ${name}, so the tests through it are skipped.`);
  if (!hasData)
    console.warn(`Note: ${DATA_FOLDER} is absent, so the tests on real data are skipped.`);
}
