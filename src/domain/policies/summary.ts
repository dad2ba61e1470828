import { type Counted, errorRate, type Mix, mixOf, outcomesIn } from '../shared/rates.ts';
import type { Rate } from '../stats/wilson.ts';
import { ACTIONS } from './policy.ts';

export interface ActionSummary extends Mix {
  readonly outcomes: number;
  readonly false_accept_rate: Rate | null;
  readonly false_reject_rate: Rate | null;
}

/** Only `accept` and `reject` can be errors: the other actions leave the question open. */
export function summariseActions(tallies: readonly Counted[]): ActionSummary {
  return {
    ...mixOf(tallies, ACTIONS),
    outcomes: outcomesIn(tallies),
    false_accept_rate: errorRate(tallies, 'threats', (action) => action === 'accept'),
    false_reject_rate: errorRate(tallies, 'benign', (action) => action === 'reject'),
  };
}
