import { eq, sql } from 'drizzle-orm';
import type { Calibration } from '../../domain/calibration.ts';
import type { Connection } from '../engine.ts';
import { only, placeholders, prepare } from '../prepare.ts';
import type { Stage } from '../stage.ts';
import type { CalibrationReads, CalibrationWrites } from '../store.ts';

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
  connection: Connection,
  stage: Stage,
): CalibrationReads & CalibrationWrites {
  const { db, tables } = connection;
  const { calibrations } = tables;
  const stored = calibrationReads(connection);
  const insert = prepare(
    connection,
    db.insert(calibrations).values(placeholders(calibrations, 'id')).returning(),
  );
  const staged = stage.rows<Calibration>(
    prepare(
      connection,
      db
        .update(calibrations)
        .set(placeholders(calibrations, 'id', 'user_id'))
        .where(eq(calibrations.id, sql.placeholder('id'))),
    ),
  );

  return {
    find: (userId) => staged.load(userId, stored.find),
    add: async (calibration) => only(await insert(calibration)),
    save: (calibration) => staged.set(calibration.user_id, calibration),
  };
}
