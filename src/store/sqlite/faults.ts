import { Refusal } from '../../domain/shared/refusal.ts';
import { primaryCode } from './execute.ts';

/** Faults of the surroundings, which pass when their cause does, by primary result code. */
const OUTAGES: Readonly<Record<string, string>> = {
  BUSY: 'The database is locked by another process',
  FULL: 'The database is full, or its disk is',
  READONLY: 'The database is read-only',
  IOERR: "The database's disk gave an I/O error; it may be full or read-only",
  CANTOPEN: 'The database file cannot be opened',
};

const ADDON_MISSING =
  "better-sqlite3's install script has not run; in the folder where you installed, run " +
  '"npm install-scripts approve better-sqlite3 && npm rebuild better-sqlite3"';

export function isLocked({ cause }: Error): boolean {
  return primaryCode(cause) === 'BUSY';
}

/** An outage becomes a refusal that names it. Anything else is a bug, and stays as it is. */
export function explained(error: unknown): unknown {
  if (error instanceof Error && error.message.startsWith('Could not locate the bindings')) {
    return new Error(ADDON_MISSING);
  }
  const outage = OUTAGES[primaryCode(error)];
  return outage === undefined ? error : new Refusal('unavailable', outage, { cause: error });
}
