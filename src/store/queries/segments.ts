import { and, type Column, eq, inArray, max, type SQL, sql } from 'drizzle-orm';
import { segmentKey } from '../../domain/segment.ts';
import type { Connection } from '../engine.ts';
import { only, placeholders, prepare } from '../prepare.ts';
import type { Stage } from '../stage.ts';
import type { SegmentWrites, Selection } from '../store.ts';

/** Whether the segment in `column` holds every name and value of the selection's. */
export function inSegment(
  { db, tables: { segments } }: Connection,
  column: Column,
  { subject, segment }: Selection,
): SQL | undefined {
  const holding = ([name, value]: [string, string]) =>
    db
      .select({ segment: segments.segment })
      .from(segments)
      .where(
        and(eq(segments.subject, subject), eq(segments.name, name), eq(segments.value, value)),
      );
  return and(...Object.entries(segment).map((pair) => inArray(column, holding(pair))));
}

export function segmentWrites(connection: Connection, stage: Stage): SegmentWrites {
  const { db, tables } = connection;
  const { segments } = tables;
  const given = placeholders(segments);
  const select = prepare(
    connection,
    db
      .select({ place: segments.place })
      .from(segments)
      .where(
        and(
          eq(segments.subject, given.subject),
          eq(segments.name, given.name),
          eq(segments.value, given.value),
          eq(segments.segment, given.segment),
        ),
      ),
  );
  const selectLast = prepare(
    connection,
    db
      .select({ place: max(segments.place) })
      .from(segments)
      .where(eq(segments.subject, sql.placeholder('subject'))),
  );
  const insert = prepare(connection, db.insert(segments).values(given));
  const places = stage.rows<number>();

  return {
    register: (subject, segment) =>
      places.load(`${subject}\0${segmentKey(segment)}`, async () => {
        const rows = Object.entries(segment).map(([name, value]) => ({
          subject,
          name,
          value,
          segment,
        }));
        const [known] = await select(only(rows));
        if (known) return known.place;
        const place = (only(await selectLast({ subject })).place ?? 0) + 1;
        for (const row of rows) await insert({ ...row, place });
        return place;
      }),
  };
}
