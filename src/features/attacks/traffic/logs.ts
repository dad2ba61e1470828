import { setImmediate as nextTurn } from 'node:timers/promises';
import { isTraining } from '../../../domain/attacks/api.ts';
import { BUILT_IN_TYPES } from '../../../domain/attacks/types.ts';
import type { AccessLog } from '../../../ingest/logs/access-log.ts';
import { COLUMNS, ROW_SIZE } from '../../../ingest/logs/minutes.ts';
import type { Work } from '../../shared/context.ts';
import { type Intake, openIntake } from './intake.ts';

/** How many of an API's latest files are known again. */
const RECEIPTS = 10_000;
/** How many rows are handled before reads get a turn. */
const ROWS_PER_TURN = 2000;

const NAMES = new Map(
  BUILT_IN_TYPES.map(({ type, variables }) => [type, variables.map(({ name }) => name)]),
);

export async function takeLog(work: Work, api: string, { cells, clients, digest }: AccessLog) {
  const latest = cells[cells.length - ROW_SIZE + COLUMNS.time] as number;
  const intake = await openIntake(work, { api, names: NAMES, latest });
  if (!(await intake.receive('log', digest, RECEIPTS))) {
    const training = isTraining(intake.before);
    return { observations: 0, attacks: 0, duplicate: true, training };
  }

  let minute: number | undefined;
  let feeds: ReturnType<typeof feedsOf> = [];
  function takeRow(row: number): void {
    const time = cells[row + COLUMNS.time] as number;
    if (time !== minute && (intake.advance(time).hasUpdated || minute === undefined))
      feeds = feedsOf(intake);
    minute = time;
    const client = clients[cells[row + COLUMNS.client] as number] as string;
    for (const { lane, columns, values } of feeds) {
      for (let i = 0; i < columns.length; i++) {
        const column = columns[i];
        if (column !== undefined) values[i] = cells[row + column];
      }
      intake.observe(lane, client, time, values);
    }
  }

  const rows = cells.length / ROW_SIZE;
  for (let row = 0; row < rows; row++) {
    takeRow(row * ROW_SIZE);
    if (row % ROWS_PER_TURN === 0) await nextTurn();
  }
  return { observations: rows * NAMES.size, duplicate: false, ...(await intake.save()) };
}

/** Each built-in type, with the column of each variable. One that a user has added has none. */
function feedsOf(intake: Intake) {
  return BUILT_IN_TYPES.map(({ type, variables }) => {
    const lane = intake.lane(type);
    const columns = lane.members.map(({ spec }) => {
      const measure = variables.find(({ name }) => name === spec.name)?.measure;
      return measure && COLUMNS[measure];
    });
    return { lane, columns, values: columns.map((): number | undefined => undefined) };
  });
}
