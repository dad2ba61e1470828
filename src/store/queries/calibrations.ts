import { eq, sql } from 'drizzle-orm';
import type { Calibration } from '../../domain/thresholds/calibration.ts';
import type { Connection } from '../engine.ts';
import { prepare } from '../prepare.ts';
import type { CalibrationReads, Transaction } from '../store.ts';
import type { Writer } from '../write-queue.ts';
import type { NextId } from './ids.ts';
import { inserter } from './insert.ts';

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

export function calibrationWrites(
  { stage, staged }: Writer,
  nextId: NextId,
): Transaction['calibrations'] {
  const stored = calibrationReads(staged);
  const rows = stage.rows<Calibration>(
    inserter(staged, staged.tables.calibrations, { key: ['id'], merge: 'replace' }),
  );

  return {
    find: (userId) => rows.load(userId, () => stored.find(userId)),
    nextId: () => nextId('calibrations'),
    save: (calibration) => rows.set(calibration.user_id, calibration),
  };
}
