import type { Rates } from '../types.ts';
import { percent } from '../ui/format.ts';

/** A share, with the 95% interval that the API gives it. */
export type Rate = Rates['false_accept_rate'];

export function intervalOf(rate: Rate): string {
  return rate ? `${percent(rate.low)} to ${percent(rate.high)}` : 'no outcome of its class';
}
