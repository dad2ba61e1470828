/** Pins a release: `npm run pin-release -- COMMIT VERSION`, with `TEST_DATABASE_URL` set. */

import assert from 'node:assert/strict';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { FOLDER, RELEASE_NAME } from '../support/releases.ts';
import { build } from './build.ts';
import { postgres, sqlite } from './engines.ts';
import { record } from './record.ts';

const [commit, version] = process.argv.slice(2);
const server = process.env.TEST_DATABASE_URL;
assert(commit && RELEASE_NAME.test(version), 'Usage: npm run pin-release -- COMMIT 1.2.3');
assert(server, 'TEST_DATABASE_URL must name a PostgreSQL database');
const target = join(FOLDER, version);
assert(!existsSync(target), `${version} is pinned already`);

const folder = mkdtempSync(join(tmpdir(), 'calibration-release-'));
try {
  const release = await build(commit, folder);
  const onSqlite = await record(release, sqlite(folder));
  const onPostgres = await record(release, postgres(server));
  assert.deepEqual(onPostgres.answers, onSqlite.answers);

  const files = {
    'sqlite.db.gz': onSqlite.snapshot,
    'postgres.sql.gz': onPostgres.snapshot,
    'answers.json.gz': JSON.stringify(onSqlite.answers, null, 1),
    'openapi.json.gz': JSON.stringify(onSqlite.openapi, null, 1),
    'env.example': readFileSync(join(folder, '.env.example')),
    'help.txt': release.help,
  };
  mkdirSync(target);
  for (const [name, content] of Object.entries(files)) {
    const bytes = name.endsWith('.gz') ? gzipSync(content, { level: 9 }) : content;
    writeFileSync(join(target, name), bytes);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
