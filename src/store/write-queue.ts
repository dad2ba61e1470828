import { setImmediate as nextTurn } from 'node:timers/promises';
import { Refusal } from '../domain/refusal.ts';
import type { Connection, Engine } from './engine.ts';
import { createStage, type Stage } from './stage.ts';

/** Bounds how long one transaction keeps other processes waiting. */
const MAX_UNITS_PER_COMMIT = 256;

/** What the queries of a transaction are built on. */
export interface Writer {
  readonly stage: Stage;
  /** Does not see what is staged: for writing the stage, and for reads that look there first. */
  readonly staged: Connection;
  /** Sees and may change everything, since it writes the stage before each statement. */
  readonly direct: Connection;
}

export interface WriteQueue {
  readonly writer: Writer;
  run<T>(work: () => Promise<T>): Promise<T>;
  idle(): Promise<void>;
}

interface Unit {
  /** Does the work, and returns how to answer once it is on disk. */
  readonly work: () => Promise<() => void>;
  readonly reject: (error: unknown) => void;
}

/**
 * Shares commits: opens a transaction, runs each waiting unit of work, commits once, then answers
 * them all. A unit that fails is undone alone: in the stage, and through a savepoint if it reached
 * the database. A refusal waits for the commit too, since it may rest on an earlier unit's row.
 */
export function createWriteQueue(engine: Engine): WriteQueue {
  const stage = createStage();
  const savepoint = engine.writer.statement('savepoint unit');
  const release = engine.writer.statement('release savepoint unit');
  const rollBack = engine.writer.statement('rollback to savepoint unit');
  const commit = engine.writer.statement('commit');
  const waiting: Unit[] = [];
  let draining: Promise<void> | undefined;
  let inSavepoint = false;

  const direct: Connection = {
    ...engine.writer,
    statement(sql) {
      const statement = engine.writer.statement(sql);
      return async (params) => {
        if (!inSavepoint) await savepoint([]);
        inSavepoint = true;
        await stage.flush();
        return statement(params);
      };
    },
  };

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

  async function transact(take: () => Unit[]): Promise<void> {
    let units: Unit[] | undefined;
    try {
      await engine.begin();
      units = take();
      const answers: (() => void)[] = [];
      for (const unit of units) answers.push(await attempt(unit));
      await stage.flush();
      await commit([]);
      stage.clear();
      for (const answer of answers) answer();
    } catch (error) {
      await engine.abandon();
      stage.clear();
      await fail(units ?? take(), error);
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
      await transact(() => waiting.splice(0, MAX_UNITS_PER_COMMIT));
    }
    draining = undefined;
  }

  return {
    writer: { stage, staged: engine.writer, direct },
    run: (work) =>
      new Promise((resolve, reject) => {
        waiting.push({ work: () => work().then((result) => () => resolve(result)), reject });
        draining ??= drain();
      }),
    idle: async () => draining,
  };
}
