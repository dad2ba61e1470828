import { execSync } from 'node:child_process';
import { DATA_FOLDER, hasData } from '../../bench/support/data.ts';

export default function setup() {
  // Some tests run the bin, which must not be older than the source.
  execSync('npm run --silent build', { stdio: 'inherit' });
  if (!hasData)
    console.warn(`Note: ${DATA_FOLDER} is absent, so the tests on real data are skipped.`);
}
