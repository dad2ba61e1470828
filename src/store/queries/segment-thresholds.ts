import { and, eq, getTableColumns, inArray, ne, type Placeholder, type SQL } from 'drizzle-orm';
import type { SegmentState, SegmentThresholds } from '../../domain/thresholds/segments.ts';
import type { Connection } from '../engine.ts';
import { only, placeholders, prepare } from '../prepare.ts';
import { nextTick, shareReads } from '../shared-read.ts';
import type { SegmentThresholdReads, SegmentThresholdWrites } from '../store.ts';
import type { Writer } from '../write-queue.ts';
import { inserter } from './insert.ts';
import { lookup } from './lookup.ts';

function named(
  { tables: { segmentThresholds: table } }: Connection,
  values: Placeholder[],
): SQL | undefined {
  const given = placeholders(table);
  return and(
    eq(table.calibration, given.calibration),
    eq(table.name, given.name),
    inArray(table.value, values),
  );
}

export function segmentThresholdReads(connection: Connection): SegmentThresholdReads {
  const { segmentThresholds: table } = connection.tables;
  const { name, value, source, cuts, version } = getTableColumns(table);
  const all = () => connection.db.select({ name, value, source, cuts, version }).from(table);
  const select = lookup<SegmentThresholds>(connection, (values) =>
    all().where(named(connection, values)),
  );
  const gather = shareReads(
    async (_, asked: readonly [calibration: number, name: string, value: string][]) => {
      const [calibration, name] = only(asked);
      const rows = await select(
        { calibration, name },
        asked.map((one) => one[2]),
      );
      return new Map(rows.map((row) => [row.value, row]));
    },
    nextTick,
  );

  return {
    find: async (...asked) => (await gather(`${asked[0]} ${asked[1]}`, asked)).get(asked[2]),
    listOwn: (calibration) =>
      prepare(
        connection,
        all().where(and(eq(table.calibration, calibration), ne(source, 'inherited'))),
      )(),
  };
}

export function segmentThresholdWrites({ stage, staged, direct }: Writer): SegmentThresholdWrites {
  const { segmentThresholds: table } = staged.tables;
  const select = lookup<SegmentState>(staged, (values) =>
    staged.db.select().from(table).where(named(staged, values)),
  );
  const rows = stage.rows<SegmentState>(
    inserter(staged, table, { key: ['calibration', 'name', 'value'], merge: 'replace' }),
  );
  const keyOf = (...parts: [number, string, string]): string => parts.join('\0');

  return {
    listOwn: segmentThresholdReads(direct).listOwn,
    find: (calibration, name, value) =>
      rows.load(
        keyOf(calibration, name, value),
        async () => (await select({ calibration, name }, [value]))[0],
      ),
    save: (segment) => rows.set(keyOf(segment.calibration, segment.name, segment.value), segment),
  };
}
