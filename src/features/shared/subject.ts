import { Type } from '@sinclair/typebox';
import { invalid } from '../../domain/shared/refusal.ts';
import { DEFAULT_USER } from '../../domain/thresholds/calibration.ts';
import type { Store, Subject } from '../../store/store.ts';
import { findPolicy } from '../policies/definitions/policy-cache.ts';
import { Name } from './catalog.ts';
import { policySubject, userSubject } from './context.ts';
import { userField } from './schemas.ts';

/** How a request picks an event log: a calibration's, or a policy's. */
export const subjectFields = { ...userField, policy: Type.Optional(Name) };

export async function subjectOf(
  store: Store,
  { user_id, policy }: { readonly user_id?: string; readonly policy?: string },
): Promise<Subject> {
  if (policy === undefined) return userSubject(user_id ?? DEFAULT_USER);
  if (user_id !== undefined) throw invalid('policy', 'cannot be given together with user_id');
  await findPolicy(store.read.policies, policy);
  return policySubject(policy);
}
