import { hash } from 'node:crypto';
import { and, type Column, eq, inArray, type SQL } from 'drizzle-orm';
import { type Segment, segmentKey } from '../../domain/shared/segment.ts';
import type { Connection } from '../engine.ts';
import { only, placeholders, prepare } from '../prepare.ts';
import type { SegmentReads, SegmentWrites, Selection } from '../store.ts';
import type { Writer } from '../write-queue.ts';
import type { NextId } from './ids.ts';
import { inserter } from './insert.ts';

/**
 * What stands for a segment in an index: its JSON or, where that would not fit PostgreSQL's limit
 * on an index row, a digest of it.
 */
export function tagOf(segment: Segment): string {
  const key = segmentKey(segment);
  return key.length <= 256 ? key : hash('sha256', key, 'base64url');
}

/** Whether the segment, or the tag, in `column` holds every name and value of the selection's. */
export function inSegment(
  { db, tables: { segments } }: Connection,
  column: Column,
  { subject, segment }: Selection,
): SQL | undefined {
  const holding = ([name, value]: [string, string]) =>
    db
      .select({ same: column.name === 'tag' ? segments.tag : segments.segment })
      .from(segments)
      .where(
        and(eq(segments.subject, subject), eq(segments.name, name), eq(segments.value, value)),
      );
  return and(...Object.entries(segment).map((pair) => inArray(column, holding(pair))));
}

export function segmentReads(connection: Connection): SegmentReads {
  const { segments } = connection.tables;
  return {
    async values(subject, name, limit) {
      const query = connection.db
        .select({ value: segments.value })
        .from(segments)
        .where(and(eq(segments.subject, subject), eq(segments.name, name)))
        .groupBy(segments.value);
      return (await prepare(connection, query.limit(limit))()).map(({ value }) => value);
    },
  };
}

export function segmentWrites({ stage, staged }: Writer, nextId: NextId): SegmentWrites {
  const { segments } = staged.tables;
  const given = placeholders(segments);
  const select = prepare(
    staged,
    staged.db
      .select()
      .from(segments)
      .where(
        and(
          eq(segments.subject, given.subject),
          eq(segments.name, given.name),
          eq(segments.value, given.value),
          eq(segments.tag, given.tag),
        ),
      ),
  );
  const insert = inserter(staged, segments);
  const rows = stage.rows<(typeof segments.$inferSelect)[]>((groups) => insert(groups.flat()));

  return {
    async register(subject, segment) {
      const tag = tagOf(segment);
      const key = `${subject}\0${tag}`;
      const pairs = () =>
        Object.entries(segment).map(([name, value]) => ({ subject, name, value, tag, segment }));
      const [known] = await rows.load(key, () => select(only(pairs())));
      if (known) return known.place;

      const place = await nextId(`segments ${subject}`);
      rows.set(
        key,
        pairs().map((pair) => ({ ...pair, place })),
      );
      return place;
    },
  };
}
