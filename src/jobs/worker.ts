import { move, transferableSymbol, valueSymbol } from 'piscina';
import { type Recipe, train } from '../domain/calibrators/train.ts';
import { chooseThreshold, type Goal } from '../domain/evaluation/choose.ts';
import { evaluate, type Question } from '../domain/evaluation/evaluate.ts';
import { backtest, type Trial } from '../domain/policy/backtest.ts';
import type { Plan } from '../domain/policy/decide.ts';
import { migrate } from '../domain/policy/migrate.ts';
import type { Rows } from '../domain/policy/replay.ts';
import { type Limits, tune } from '../domain/policy/tune.ts';
import { Refusal } from '../domain/refusal.ts';
import { type PackedTable, unpack } from '../domain/scores/packing.ts';
import { readAccessLog } from '../ingest/access-log.ts';
import { passingBytesOf } from '../ingest/spool.ts';
import { readDataset } from './read-dataset.ts';
import { buffersOf } from './transfer.ts';

/** What runs in a worker thread. Inputs and results are plain data. */

type OnTable<Fields> = Readonly<Fields & { table: PackedTable }>;

type PackedSide = OnTable<{ rows: Rows; plan: Plan }>;

const tasks = {
  start: (nothing: object) => nothing,
  readDataset,
  readLog: ({ fd, latest }: { fd: number; latest: number }) =>
    readAccessLog(passingBytesOf(fd), latest),
  train: ({ table, recipe }: OnTable<{ recipe: Recipe }>) => train(unpack(table), recipe),
  evaluate: ({ table, question, threshold }: OnTable<{ question: Question; threshold?: number }>) =>
    evaluate(unpack(table), question, threshold),
  chooseThreshold: ({ table, question, goal }: OnTable<{ question: Question; goal: Goal }>) =>
    chooseThreshold(unpack(table), question, goal),
  backtest: ({
    table,
    trial,
    plan,
    against,
  }: OnTable<{ trial: Trial; plan: Plan; against?: Plan }>) =>
    backtest(unpack(table), trial, plan, against),
  tune: ({ table, trial, plan, limits }: OnTable<{ trial: Trial; plan: Plan; limits: Limits }>) =>
    tune(unpack(table), trial, plan, limits),
  migrate: ({ old, ...next }: PackedSide & { old: PackedSide }) =>
    migrate({ ...old, table: unpack(old.table) }, { ...next, table: unpack(next.table) }),
};
export type Tasks = typeof tasks;

/** An error loses its class between threads, so a refusal travels as data. */
export type Outcome = { readonly result: unknown } | Pick<Refusal, 'kind' | 'message' | 'errors'>;

export default async function run(job: { task: keyof Tasks; input: never }): Promise<unknown> {
  try {
    const result = await tasks[job.task](job.input);
    const outcome: Outcome = { result };
    return move({ [transferableSymbol]: buffersOf(result), [valueSymbol]: outcome });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { kind: error.kind, message: error.message, errors: error.errors } satisfies Outcome;
  }
}
