import { setImmediate as nextTurn } from 'node:timers/promises';
import { DAY_MS } from '../../domain/time.ts';
import type { EventRecord, Subject } from '../../store/store.ts';
import type { Context } from '../context.ts';
import { selectionOf } from '../selection.ts';

const SWEEP_INTERVAL_MS = 3_600_000;

/** Small enough that other writes hardly wait. */
const EVENTS_PER_COMMIT = 500;

/**
 * Removes events that occurred more than `days` ago and have no feedback, now and then hourly.
 * Their tallies stay. Returns a function that stops it, and waits until it has.
 */
export function startRetention({ store, log, now }: Context, days: number): () => Promise<void> {
  let isStopped = false;
  let timer: NodeJS.Timeout | undefined;

  async function sweepSubject(subject: Subject): Promise<void> {
    const old = { ...selectionOf(subject, {}), to: now() - days * DAY_MS - 1, has_feedback: false };
    let last: EventRecord | undefined;
    let removed = 0;
    do {
      const after = last && [last.occurred_at, last.id];
      const page = await store.read.events.list(old, { limit: EVENTS_PER_COMMIT, after });
      const ids = page.map(({ event }) => event.id);
      if (ids.length > 0) removed += await store.write((tx) => tx.events.removeUnreviewed(ids));
      last = page[EVENTS_PER_COMMIT - 1]?.event;
    } while (last && !isStopped);
    if (removed > 0) log.info({ subject, removed }, 'Old events removed');
  }

  async function sweep(): Promise<void> {
    try {
      let subject = await store.read.events.subjectAfter('');
      while (subject && !isStopped) {
        await sweepSubject(subject);
        await nextTurn();
        subject = await store.read.events.subjectAfter(subject);
      }
    } catch (err) {
      log.error({ err }, 'Old events could not be removed; the next try is in an hour');
    }
    timer = setTimeout(() => (sweeping = sweep()), SWEEP_INTERVAL_MS).unref();
  }

  let sweeping = sweep();
  return async () => {
    isStopped = true;
    await sweeping;
    clearTimeout(timer);
  };
}
