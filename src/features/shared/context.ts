import type { Logger } from 'pino';
import type { Jobs } from '../../jobs/jobs.ts';
import type { Store, Transaction } from '../../store/store.ts';

export type Meters = Readonly<
  Record<'event' | 'feedback' | 'change' | 'attack', (label: string) => void> & {
    decision: (policy: string, action: string) => void;
  }
>;

/** What every service is built from. */
export interface Context {
  readonly store: Store;
  readonly jobs: Jobs;
  readonly log: Logger;
  readonly meters: Meters;
  readonly now: () => number;
  /** Uniform in [0, 1). */
  readonly random: () => number;
}

export interface Caller {
  readonly userId: string;
  readonly actor: string;
  /** Refuses the write unless the resource is still as the caller last saw it. */
  readonly precondition: (current: object, exists?: boolean) => void;
}

/** Who is waiting for a long job. The signal fires when they stop. */
export interface Requester {
  readonly actor: string;
  readonly signal: AbortSignal;
}

/** One unit of work: all of it is stored, or none. */
export interface Work {
  readonly tx: Transaction;
  readonly actor: string;
  readonly now: number;
  readonly random: () => number;
  /** Puts off a log line or a count until the work is on disk, and so is true. */
  readonly afterCommit: (announce: (context: Context) => void) => void;
}

export async function write<T>(
  context: Context,
  actor: string,
  work: (work: Work) => Promise<T>,
  look?: (tx: Transaction) => void,
): Promise<T> {
  let announcements: ((context: Context) => void)[] = [];
  const afterCommit: Work['afterCommit'] = (announce) => announcements.push(announce);
  const result = await context.store.write((tx) => {
    announcements = [];
    return work({ tx, actor, now: context.now(), random: context.random, afterCommit });
  }, look);
  for (const announce of announcements) announce(context);
  return result;
}
