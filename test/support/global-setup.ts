import { execSync } from 'node:child_process';
import { DATA_FOLDER, hasData } from '../../bench/support/data.ts';
import { findProgram } from '../../bench/support/programs.ts';
import { CHROMIUM } from './chromium.ts';

export default function setup() {
  // Some tests run the bin, which must not be older than the source.
  execSync('npm run --silent build', { stdio: 'inherit' });
  if (!process.env.TEST_DATABASE_URL)
    console.warn('Note: TEST_DATABASE_URL is not set, so the tests on PostgreSQL are skipped.');
  if (!CHROMIUM)
    console.warn('Note: there is no Chromium, so the tests of the console are skipped.');
  for (const name of ['pgbouncer', 'nginx'].filter((one) => !findProgram(one, '/usr/sbin')))
    console.warn(`Note: there is no ${name}, so the tests through it are skipped.`);
  if (!hasData)
    console.warn(`Note: ${DATA_FOLDER} is absent, so the tests on real data are skipped.`);
}
