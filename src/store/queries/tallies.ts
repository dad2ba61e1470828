import { and, between, type Column, desc, eq, type SQL, sql } from 'drizzle-orm';
import type { Counts } from '../../domain/shared/tally.ts';
import { dayOf } from '../../domain/shared/time.ts';
import type { Connection } from '../engine.ts';
import { prepare } from '../prepare.ts';
import type { TallyReads, Transaction } from '../store.ts';
import type { Writer } from '../write-queue.ts';
import { counter } from './insert.ts';
import { inSegment, tagOf } from './segments.ts';

function totalsOf(table: Record<keyof Counts, Column>): Record<keyof Counts, SQL<number>> {
  const total = (name: keyof Counts) => sql`sum(${table[name]})`.mapWith(Number);
  return {
    events: total('events'),
    threats: total('threats'),
    benign: total('benign'),
    audited_threats: total('audited_threats'),
    audited_benign: total('audited_benign'),
  };
}

export function tallyReads(connection: Connection): TallyReads {
  const { db, tables } = connection;
  const { tallies, versionTallies } = tables;

  return {
    sum(selection, by) {
      const { subject, segment, from, to } = selection;
      const groups = { ...(by && { [by]: tallies[by] }), level: tallies.level };
      const matches = and(
        eq(tallies.subject, subject),
        // No name, or one, has rows of its own. Several are found in the combinations that hold them.
        Object.keys(segment).length > 1
          ? inSegment(connection, tallies.tag, selection)
          : eq(tallies.tag, tagOf(segment)),
        between(tallies.day, dayOf(from), dayOf(to)),
      );
      const query = db
        .select({ ...groups, ...totalsOf(tallies) })
        .from(tallies)
        .where(matches)
        .groupBy(...Object.values(groups));
      return prepare(connection, query)() as Promise<never>;
    },
    sumVersions({ subject, from, to }, limit) {
      const { version, level, day } = versionTallies;
      const query = db
        .select({ version, level, ...totalsOf(versionTallies) })
        .from(versionTallies)
        .where(and(eq(versionTallies.subject, subject), between(day, dayOf(from), dayOf(to))))
        .groupBy(version, level)
        .orderBy(desc(version), desc(level));
      return prepare(connection, query.limit(limit))() as Promise<never>;
    },
  };
}

export function tallyWrites(writer: Writer): Transaction['tallies'] {
  const { tallies, versionTallies } = writer.staged.tables;
  const bySegment = counter(writer, tallies, ['subject', 'tag', 'day', 'point', 'level']);
  const byVersion = counter(writer, versionTallies, ['subject', 'version', 'level', 'day']);
  return {
    sum: tallyReads(writer.direct).sum,
    add: ({ subject, segment, day, point, level }, counts) =>
      bySegment([subject, tagOf(segment), day, point, level], counts),
    addToVersion: ({ subject, version, level, day }, counts) =>
      byVersion([subject, version, level, day], counts),
  };
}
