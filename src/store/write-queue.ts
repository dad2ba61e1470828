import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Engine } from './engine.ts';
import type { Stage } from './stage.ts';

/** Bounds how long one transaction keeps other processes waiting. */
const MAX_UNITS_PER_COMMIT = 256;

export interface WriteQueue {
  run<T>(work: () => Promise<T>): Promise<T>;
  idle(): Promise<void>;
}

interface Unit {
  /** Does the work, and returns how to answer once it is on disk. */
  readonly work: () => Promise<() => void>;
  readonly reject: (error: unknown) => void;
}

/**
 * Shares commits: opens a transaction, runs each waiting unit of work in a savepoint, commits once,
 * then answers them all. A refusal waits for the commit too, since it may rest on a row that an
 * earlier unit wrote.
 */
export function createWriteQueue(engine: Engine, stage: Stage): WriteQueue {
  const savepoint = engine.writer.statement('savepoint unit');
  const release = engine.writer.statement('release savepoint unit');
  const rollBack = engine.writer.statement('rollback to savepoint unit');
  const commit = engine.writer.statement('commit');
  const waiting: Unit[] = [];
  let draining: Promise<void> | undefined;

  async function attempt(unit: Unit): Promise<() => void> {
    await savepoint([]);
    let answer: () => void;
    try {
      answer = await unit.work();
      stage.keep();
    } catch (error) {
      stage.undo();
      // Some faults, a full disk among them, end the whole transaction and its savepoints.
      await rollBack([]).catch(() => Promise.reject(error));
      answer = () => unit.reject(error);
    }
    await release([]);
    return answer;
  }

  async function transact(): Promise<void> {
    let units: Unit[] | undefined;
    try {
      await engine.begin();
      units = waiting.splice(0, MAX_UNITS_PER_COMMIT);
      const answers: (() => void)[] = [];
      for (const unit of units) answers.push(await attempt(unit));
      await stage.flush();
      await commit([]);
      for (const answer of answers) answer();
    } catch (error) {
      await engine.abandon();
      for (const unit of units ?? waiting.splice(0)) unit.reject(error);
    } finally {
      stage.clear();
    }
  }

  async function drain(): Promise<void> {
    while (waiting.length > 0) {
      // Lets the requests that have already arrived join this commit.
      await nextTurn();
      await transact();
    }
    draining = undefined;
  }

  return {
    run: (work) =>
      new Promise((resolve, reject) => {
        waiting.push({ work: () => work().then((result) => () => resolve(result)), reject });
        draining ??= drain();
      }),
    idle: async () => draining,
  };
}
