import { startApp } from '../../support/app.ts';
import { tempDatabase } from '../../support/databases.ts';
import { isPostgres, partsAt, readPinned, restore } from './releases.ts';

/** Today's app, on a copy of a release's database. */
export async function openPinned(release, now) {
  const database = await tempDatabase();
  const file = isPostgres(database) ? 'postgres.sql.gz' : 'sqlite.db.gz';
  await restore(database, readPinned(release, file));
  return startApp({ DATABASE_URL: database }, partsAt(now));
}
