import { eq, sql } from 'drizzle-orm';
import type { Connection } from '../engine.ts';
import { prepare } from '../prepare.ts';
import type { CalibrationReads, Transaction } from '../store.ts';
import type { Writer } from '../writer.ts';
import type { NextId } from './ids.ts';
import { keyedRows } from './keyed.ts';

export function calibrationReads(connection: Connection): CalibrationReads {
  const { db, tables } = connection;
  const { calibrations } = tables;
  const select = prepare(
    connection,
    db
      .select()
      .from(calibrations)
      .where(eq(calibrations.user_id, sql.placeholder('userId'))),
  );
  return { find: async (userId) => (await select({ userId }))[0] };
}

export function calibrationWrites(writer: Writer, nextId: NextId): Transaction['calibrations'] {
  const rows = keyedRows(writer, writer.staged.tables.calibrations, ['user_id'], ['id']);
  return {
    peek: rows.peek,
    find: rows.find,
    nextId: () => nextId('calibrations'),
    save: (calibration) => rows.set([calibration.user_id], calibration),
  };
}
