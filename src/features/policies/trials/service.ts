import type { Backtest } from '../../../domain/policies/backtest.ts';
import { checkInputs } from '../../../domain/policies/check.ts';
import type { Policy } from '../../../domain/policies/policy.ts';
import { nullWarnings } from '../../../domain/shared/rates.ts';
import { invalid } from '../../../domain/shared/refusal.ts';
import type { Run } from '../../../jobs/jobs.ts';
import { readEvents } from '../../scores/datasets/from-events.ts';
import { DEFAULT_CONFIDENCE } from '../../scores/evaluations/schemas.ts';
import type { Context, Requester } from '../../shared/context.ts';
import { selectionOf } from '../../shared/selection.ts';
import { findPolicy, policySubject } from '../../shared/subject.ts';
import type { Draft, PolicyCache, ReadyPolicy } from '../definitions/policy-cache.ts';
import { inputsOf } from '../definitions/schemas.ts';
import { addVersion } from '../definitions/service.ts';
import type { BacktestInput, BacktestView, MigrateInput, TuneInput } from './schemas.ts';
import { openSource } from './source.ts';

/** Enough to know a rate within a third of a point. */
const REFERENCE_DECISIONS = 100_000;

export type TrialService = ReturnType<typeof createTrialService>;

/** Policies tried on datasets, and the inactive versions that come of it. */
export function createTrialService(context: Context, policyCache: PolicyCache) {
  const { store, jobs } = context;

  async function versionOf(name: string, given: number | undefined) {
    const { active, latest } = await findPolicy(store.read.policies, name);
    return { active, policy: await policyCache.get(name, given ?? active ?? latest) };
  }

  async function propose(actor: string, name: string, draft: Draft, policy: Policy) {
    const proposal = { ...draft, plan: { ...draft.plan, policy } };
    return (await addVersion(context, { actor, precondition() {} }, name, proposal, false)).view;
  }

  async function storedDecisions(run: Run, { name, version }: ReadyPolicy, input: MigrateInput) {
    const remedy = `is required, as version ${version} has no stored decisions to take the rates from`;
    const { table } = await readEvents(store, run, selectionOf(policySubject(name), input), {
      most: REFERENCE_DECISIONS,
      keep: ({ event }) => event.version === version,
      none: invalid('reference', remedy),
    });
    return async () => table;
  }

  return {
    async backtest({ signal }: Requester, name: string, input: BacktestInput) {
      const { active, policy } = await versionOf(name, input.version);
      const other = input.against ?? (active === policy.version ? null : active);
      const against = other === null ? undefined : await policyCache.get(name, other);
      const { load, rows, warnings } = await openSource(
        store,
        input,
        against ? [policy, against] : [policy],
      );
      const result = await jobs.admit(signal, (run) =>
        run('backtest', async () => ({
          table: await load(),
          trial: rows,
          plan: policy.plan,
          against: against?.plan,
        })),
      );
      return backtestView(result, policy.version, other, warnings);
    },

    async tune({ actor, signal }: Requester, name: string, input: TuneInput) {
      if (input.per_segment && !input.segment_by)
        throw invalid('segment_by', 'is required with per_segment');
      const { policy } = await versionOf(name, input.version);
      const { load, rows, warnings } = await openSource(store, input, [policy]);
      const limits = { ...input, confidence: input.confidence ?? DEFAULT_CONFIDENCE };
      const tuned = await jobs.admit(signal, (run) =>
        run('tune', async () => ({ table: await load(), trial: rows, plan: policy.plan, limits })),
      );
      const view = await propose(actor, name, policy, tuned.policy);
      return {
        ...view,
        backtest: backtestView(tuned.backtest, view.version, policy.version, []),
        warnings: [...tuned.warnings, ...warnings, ...view.warnings],
      };
    },

    async migrate({ actor, signal }: Requester, name: string, input: MigrateInput) {
      const { reference, inputs } = input;
      if (reference && (input.from ?? input.to)) {
        throw invalid('reference', 'cannot be given together with from or to');
      }
      const { policy: old } = await versionOf(name, input.version);
      const next = inputs
        ? await policyCache.draft({ ...old.content, inputs: inputsOf(inputs) })
        : old;
      checkInputs(next.plan);
      const source = await openSource(store, input, [next]);
      const given = reference && (await openSource(store, reference, [old]));

      const { policy, warnings, ...rates } = await jobs.admit(signal, async (run) => {
        const loadOld = given?.load ?? (await storedDecisions(run, old, input));
        return run('migrate', async () => ({
          table: await source.load(),
          rows: source.rows,
          plan: next.plan,
          old: { table: await loadOld(), rows: given?.rows ?? {}, plan: old.plan },
        }));
      });
      const view = await propose(actor, name, next, policy);
      return { ...view, ...rates, warnings: [...warnings, ...source.warnings, ...view.warnings] };
    },
  };
}

function backtestView(
  result: Backtest,
  version: number,
  against: number | null,
  warnings: readonly string[],
): BacktestView {
  return {
    version,
    ...result,
    against: result.against && against !== null ? { version: against, ...result.against } : null,
    warnings: [...warnings, ...result.warnings, ...nullWarnings([result, ...result.segments])],
  };
}
