import type { App } from '../../http/server.ts';
import type { CalibratorCache } from '../scores/calibrators/calibrator-cache.ts';
import type { Context } from '../shared/context.ts';
import { decisionRoutes } from './decisions/routes.ts';
import { createDecisionService } from './decisions/service.ts';
import { createPolicyCache } from './definitions/policy-cache.ts';
import { policyRoutes } from './definitions/routes.ts';
import { createPolicyService } from './definitions/service.ts';
import { trialRoutes } from './trials/routes.ts';
import { createTrialService } from './trials/service.ts';

/** Versioned rules that accept, retry or reject, with their decisions and trials. */
export function wirePolicies(app: App, context: Context, calibrators: CalibratorCache): void {
  const policies = createPolicyCache(context.store, calibrators);
  policyRoutes(app, createPolicyService(context, policies));
  decisionRoutes(app, createDecisionService(context, policies));
  trialRoutes(app, createTrialService(context, policies));
}
