import { Refusal } from '../domain/shared/refusal.ts';

/** An error loses its class between threads and processes, so a refusal travels as data. */
export type Outcome = { readonly result: unknown } | Pick<Refusal, 'kind' | 'message' | 'errors'>;

/** Any other error is thrown on. */
export function refusedOutcome(error: unknown): Outcome {
  if (!(error instanceof Refusal)) throw error;
  return { kind: error.kind, message: error.message, errors: error.errors };
}

export function resultOf(outcome: Outcome): unknown {
  if ('result' in outcome) return outcome.result;
  throw new Refusal(outcome.kind, outcome.message, { errors: outcome.errors });
}
