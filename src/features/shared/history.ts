import { Refusal } from '../../domain/shared/refusal.ts';
import { formatTime } from '../../domain/shared/time.ts';
import type { HistoryEntry, HistorySubject, Store, Transaction } from '../../store/store.ts';
import type { Work } from './context.ts';
import { type PageOf, type PageQuery, pageOf } from './paging.ts';

export type Change = Omit<HistoryEntry, 'actor' | 'created_at'>;

/** The one way that a change of thresholds gets into the history, the log and the metrics. */
export function recordChange({ tx, actor, now, afterCommit }: Work, change: Change): void {
  const { subject, version, cause, before, after, event_id } = change;
  afterCommit(({ log, meters }) => {
    log.info({ subject, version, cause, actor, after }, 'Thresholds changed');
    meters.change(cause);
  });
  tx.history.add({
    subject,
    version,
    cause,
    actor,
    before,
    after,
    event_id,
    created_at: now,
  });
}

/** What a version held, for a rollback. `path` is where a caller can list the versions. */
export async function valuesAt(
  tx: Transaction,
  subject: HistorySubject,
  version: number,
  path: string,
): Promise<unknown> {
  const entry = await tx.history.find(subject, version);
  if (entry) return entry.after;
  throw new Refusal('not_found', `There is no version ${version}; GET ${path} lists them`);
}

export interface ChangeView<Values> {
  readonly version: number;
  readonly cause: string;
  readonly actor: string;
  readonly before: Values | null;
  readonly after: Values;
  readonly event_id: string | number | null;
  readonly created_at: string;
}

export function listChanges<Values>(
  store: Store,
  subject: HistorySubject,
  query: PageQuery,
  valuesOf: (stored: unknown) => Values,
): Promise<PageOf<ChangeView<Values>>> {
  return pageOf<HistoryEntry, ChangeView<Values>>(query, {
    read: (page) => store.read.history.list(subject, page),
    sortKey: [(entry) => entry.version],
    view: ({ version, cause, actor, before, after, event_id, created_at }) => ({
      version,
      cause,
      actor,
      before: before === null ? null : valuesOf(before),
      after: valuesOf(after),
      event_id,
      created_at: formatTime(created_at),
    }),
  });
}
