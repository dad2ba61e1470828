import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { query } from '../../support/databases.ts';

export const FOLDER = fileURLToPath(new URL('..', import.meta.url));
export const RELEASE_NAME = /^\d+\.\d+\.\d+$/;
export const RELEASES = readdirSync(FOLDER).filter((name) => RELEASE_NAME.test(name));

export function readPinned(release, file) {
  const bytes = readFileSync(join(FOLDER, release, file));
  return file.endsWith('.gz') ? gunzipSync(bytes) : bytes;
}

export const isPostgres = (database) => /^postgres(ql)?:/.test(database);

/** Loads a SQLite file's bytes, or PostgreSQL statements, into an empty database. */
export async function restore(database, snapshot) {
  if (isPostgres(database)) await query(database, snapshot.toString());
  else writeFileSync(database, snapshot);
}

/** The clock and the audit draw under which a release answered, and later ones are asked. */
export const partsAt = (time) => ({ now: () => Date.parse(time), random: () => 0.5 });
