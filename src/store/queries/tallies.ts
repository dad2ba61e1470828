import { and, between, type Column, eq, type SQL, sql } from 'drizzle-orm';
import { dayOf } from '../../domain/time.ts';
import type { Connection } from '../engine.ts';
import { prepare } from '../prepare.ts';
import type { Selection, TallyKey, TallyReads, TallySum, Transaction } from '../store.ts';
import type { Writer } from '../write-queue.ts';
import { counter } from './insert.ts';
import { inSegment } from './segments.ts';

export function tallyReads(connection: Connection): TallyReads {
  const { db, tables } = connection;
  const { tallies } = tables;
  const total = (column: Column): SQL<number> => sql`sum(${column})`.mapWith(Number);
  const totals = {
    events: total(tallies.events),
    threats: total(tallies.threats),
    benign: total(tallies.benign),
    audited_threats: total(tallies.audited_threats),
    audited_benign: total(tallies.audited_benign),
  };

  return {
    async sum<Key extends TallyKey>(selection: Selection, by: readonly Key[]) {
      const { subject, segment, from, to } = selection;
      const groups = Object.fromEntries(by.map((key) => [key, tallies[key]]));
      const matches = and(
        eq(tallies.subject, subject),
        // No name, or one, has rows of its own. Several are found in the combinations that hold them.
        Object.keys(segment).length > 1
          ? inSegment(connection, tallies.segment, selection)
          : eq(tallies.segment, segment),
        between(tallies.day, dayOf(from), dayOf(to)),
      );
      const query = db
        .select({ ...groups, ...totals })
        .from(tallies)
        .where(matches)
        .groupBy(...Object.values(groups));
      return (await prepare(connection, query)()) as TallySum<Key>[];
    },
  };
}

export function tallyWrites(writer: Writer): Transaction['tallies'] {
  const key = ['subject', 'segment', 'day', 'point', 'level'] as const;
  return { ...tallyReads(writer.direct), add: counter(writer, writer.staged.tables.tallies, key) };
}
