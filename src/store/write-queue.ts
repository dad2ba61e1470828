import { setImmediate as nextTurn } from 'node:timers/promises';
import { Refusal } from '../domain/shared/refusal.ts';
import { count } from '../domain/shared/wording.ts';
import { pace } from '../pace.ts';
import type { Connection, Engine } from './engine.ts';
import { createStage, type Stage } from './stage.ts';

/** Bounds how long one transaction keeps other processes waiting. */
const MAX_UNITS_PER_COMMIT = 256;

/** More would only wait longer, so they are turned away at once. */
export const MAX_WAITING_WRITES = 4096;

/** Bounds the memory of statements that are on their way. */
const MAX_UNANSWERED = 32;

/** What the queries of a transaction are built on. */
export interface Writer {
  readonly stage: Stage;
  /** Does not see what is staged: for reads that look there first. */
  readonly staged: Connection;
  /** For writing the stage. It does not wait: a failure shows in the next query, or the commit. */
  readonly deferred: Connection;
  /** Sees and may change everything, since it writes the stage before each statement. */
  readonly direct: Connection;
}

export interface WriteQueue {
  readonly writer: Writer;
  run<T>(work: () => Promise<T>, look?: () => void): Promise<T>;
  /** After an outage, rejects until a trial write succeeds. */
  check(): Promise<void>;
  idle(): Promise<void>;
}

interface Unit {
  /** Does the work, and returns how to answer once it is on disk. */
  readonly work: () => Promise<() => void>;
  /** Peeks at the rows that it will need. */
  readonly look: (() => void) | undefined;
  readonly reject: (error: unknown) => void;
}

/**
 * Shares commits: opens a transaction, runs each waiting unit of work, commits once, then answers
 * them all. A unit that fails is undone alone: in the stage, and through a savepoint if it reached
 * the database. A refusal waits for the commit too, since it may rest on an earlier unit's row.
 */
export function createWriteQueue(engine: Engine): WriteQueue {
  const stage = createStage();
  const waiting: Unit[] = [];
  const unanswered: Promise<unknown>[] = [];
  let draining: Promise<void> | undefined;
  let inSavepoint = false;
  let isFailing = false;

  const deferred: Connection = {
    ...engine.writer,
    statement(sql) {
      const statement = engine.writer.statement(sql);
      return async (params) => {
        const answer = statement(params);
        answer.catch(() => {});
        if (unanswered.push(answer) > MAX_UNANSWERED) await unanswered.shift();
        await pace();
        return [];
      };
    },
  };
  const savepoint = deferred.statement('savepoint unit');
  const release = deferred.statement('release savepoint unit');
  const rollBack = deferred.statement('rollback to savepoint unit');

  /** Fails with the first fault, of which any later one is only a consequence. */
  async function afterDeferred<T>(answer: Promise<T>): Promise<T> {
    await Promise.all([...unanswered.splice(0), answer]);
    return answer;
  }

  const awaited = (before?: (sql: string) => Promise<void>): Connection => ({
    ...engine.writer,
    statement(sql) {
      const statement = engine.writer.statement(sql);
      return async (params) => {
        if (before) await before(sql);
        return afterDeferred(statement(params));
      };
    },
  });
  const direct = awaited(async (sql) => {
    if (!inSavepoint) await savepoint([]);
    inSavepoint = true;
    await stage.flush(sql.startsWith('select'));
  });

  async function attempt(unit: Unit): Promise<() => void> {
    inSavepoint = false;
    let answer: () => void;
    try {
      answer = await unit.work();
      stage.keep();
    } catch (error) {
      // Only a plain refusal is sure to have left the transaction usable.
      if (!(error instanceof Refusal) || error.kind === 'unavailable') throw error;
      stage.undo();
      if (inSavepoint) await rollBack([]);
      answer = () => unit.reject(error);
    }
    if (inSavepoint) await release([]);
    return answer;
  }

  /** `take` is called once the lock is held, or else to fail every unit that was waiting for it. */
  async function transact(take: (most: number) => Unit[]): Promise<void> {
    let units: Unit[] | undefined;
    try {
      await engine.begin();
      units = take(MAX_UNITS_PER_COMMIT);
      await stage.loadAhead(units.flatMap(({ look }) => look ?? []));
      stage.keep();
      const answers: (() => void)[] = [];
      for (const unit of units) answers.push(await attempt(unit));
      await stage.flush();
      await engine.commit();
      await Promise.all(unanswered.splice(0));
      stage.clear();
      for (const answer of answers) answer();
    } catch (error) {
      await engine.abandon();
      unanswered.length = 0;
      stage.clear();
      isFailing ||= error instanceof Refusal;
      await fail(units ?? take(MAX_WAITING_WRITES), error);
    }
  }

  /** An outage fails every unit. Any other fault may be one unit's, so each is tried alone. */
  async function fail(units: readonly Unit[], error: unknown): Promise<void> {
    for (const unit of units) {
      if (units.length === 1 || error instanceof Refusal) unit.reject(error);
      else await transact(() => [unit]);
    }
  }

  async function drain(): Promise<void> {
    while (waiting.length > 0) {
      // Lets the requests that have already arrived join this commit.
      await nextTurn();
      await transact((most) => waiting.splice(0, most));
    }
    draining = undefined;
  }

  function run<T>(work: () => Promise<T>, look?: () => void): Promise<T> {
    return new Promise((resolve, reject) => {
      if (waiting.length >= MAX_WAITING_WRITES) {
        throw new Refusal(
          'unavailable',
          `The queue of ${count(MAX_WAITING_WRITES, 'write')} is full`,
        );
      }
      waiting.push({ work: () => work().then((result) => () => resolve(result)), look, reject });
      draining ??= drain();
    });
  }

  return {
    writer: { stage, staged: awaited(), deferred, direct },
    run,
    async check() {
      if (isFailing) await run(engine.touch);
      isFailing = false;
    },
    idle: async () => draining,
  };
}
