import pg from 'pg';
import { Refusal } from '../../domain/shared/refusal.ts';

const UNREACHABLE = 'The database cannot be reached';

/** Faults of the surroundings, which pass when their cause does, by SQLSTATE or by its class. */
const OUTAGES: Readonly<Record<string, string>> = {
  '08': UNREACHABLE,
  '25006': 'The database is read-only',
  '25P03': 'The database ended a transaction that had stalled',
  '28': 'The database refuses the login',
  '3D': 'The database does not exist',
  '40': 'The database rolled the transaction back',
  '42501': 'The database denies this login a privilege that it needs',
  '53': 'The database is out of connections or memory',
  '53100': 'The database is full, or its disk is',
  '55': 'The database takes no connections',
  '55P03': 'The database is locked by another process',
  '57': 'The database is stopping or starting',
  '57014': 'The database took too long, and the query was cancelled',
  '58': "The database's disk gave an I/O error",
};

/** An outage becomes a refusal that names it. Any other error of the server is a bug, and stays. */
export function explained(error: unknown): unknown {
  const code = error instanceof pg.DatabaseError ? (error.code ?? '') : undefined;
  const outage = code === undefined ? UNREACHABLE : (OUTAGES[code] ?? OUTAGES[code.slice(0, 2)]);
  return outage === undefined ? error : new Refusal('unavailable', outage, { cause: error });
}

export function isLockTimeout({ cause }: Error): boolean {
  return cause instanceof pg.DatabaseError && cause.code === '55P03';
}

/** A commit whose answer is lost may still have happened. */
export function commitInDoubt(error: unknown): unknown {
  if (!(error instanceof Refusal)) return error;
  const message = `${error.message}. The write may have been stored: retry it with the same event_id`;
  return new Refusal('unavailable', message, { cause: error.cause });
}
