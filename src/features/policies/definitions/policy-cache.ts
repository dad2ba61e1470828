import { LRUCache } from 'lru-cache';
import { checkPolicy, fusionWarnings } from '../../../domain/policies/check.ts';
import {
  type Case,
  type Decision,
  deciderOf,
  isUnitScale,
  type Plan,
} from '../../../domain/policies/decide.ts';
import type { Input, Policy } from '../../../domain/policies/policy.ts';
import { invalid, Refusal } from '../../../domain/shared/refusal.ts';
import type { Edition, Store } from '../../../store/store.ts';
import {
  CACHE_SIZE,
  type Calibrator,
  type CalibratorCache,
} from '../../scores/calibrators/calibrator-cache.ts';
import { referenceOf } from '../../shared/catalog.ts';

/** How every feature gets at a version of a policy. */

export interface Draft {
  readonly plan: Plan;
  readonly calibrators: readonly (Calibrator | undefined)[];
}

export interface ReadyPolicy extends Edition<Policy>, Draft {
  readonly decide: (given: Case) => Decision;
  readonly isUnit: boolean;
}

export type PolicyCache = ReturnType<typeof createPolicyCache>;

function noVersion(name: string, version: number): Refusal {
  return new Refusal('not_found', `The policy ${name} has no version ${version}`);
}

export function notActive(name: string, kind: 'not_found' | 'conflict'): Refusal {
  const remedy = `POST a version to /api/policies/${name}/activate`;
  return new Refusal(kind, `The policy ${name} has no active version; ${remedy}`);
}

export function createPolicyCache({ read: { policies } }: Store, calibratorCache: CalibratorCache) {
  const cache = new LRUCache<string, ReadyPolicy>({
    maxSize: CACHE_SIZE,
    sizeCalculation: ({ plan }) => JSON.stringify(plan).length,
  });

  /** Finds the calibrators, and pins each input to the version found. */
  async function draft(policy: Policy): Promise<Draft> {
    const calibrators = await Promise.all(
      policy.inputs.map(async ({ calibrator: reference }, i) => {
        if (reference === undefined) return undefined;
        const found = await calibratorCache.find(reference);
        if (found) return found;
        throw invalid(
          `inputs[${i}].calibrator`,
          `names ${reference}, which does not exist, or has no active version`,
        );
      }),
    );
    const inputs = policy.inputs.map(
      (input, i): Input => ({
        ...input,
        calibrator: calibrators[i]?.reference,
        model_version: input.model_version ?? calibrators[i]?.content.model_version ?? undefined,
      }),
    );
    const models = calibrators.map((calibrator) => calibrator?.model);
    return { plan: { policy: { ...policy, inputs }, models }, calibrators };
  }

  async function load(name: string, version: number): Promise<ReadyPolicy> {
    const edition = await policies.edition(name, version);
    if (edition === undefined) throw noVersion(name, version);
    const { plan, calibrators } = await draft(edition.content);
    const ready = {
      ...edition,
      plan,
      calibrators,
      decide: deciderOf(plan),
      isUnit: isUnitScale(plan),
    };
    cache.set(referenceOf(edition), ready);
    return ready;
  }

  return {
    draft,
    /** Versions never change, so they are kept in memory. */
    get: (name: string, version: number): ReadyPolicy | Promise<ReadyPolicy> =>
      cache.get(referenceOf({ name, version })) ?? load(name, version),
  };
}

/** Refuses a draft that cannot be run, and returns the doubts about one that can. */
export function review({ plan, calibrators }: Draft): string[] {
  checkPolicy(plan);
  const stale = plan.policy.inputs.flatMap(({ name, model_version }, i) => {
    const fitted = calibrators[i]?.content.model_version ?? model_version;
    if (fitted === model_version) return [];
    return `The calibrator of ${name} was fitted on model version ${fitted}, not ${model_version}`;
  });
  return [...stale, ...fusionWarnings(plan)];
}
