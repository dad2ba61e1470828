import { invalid } from '../shared/refusal.ts';
import { count } from '../shared/wording.ts';

/** The largest value or threshold. Below 2^53, so a gap of 1 is never rounded away. */
export const MAX_VALUE = 1e15;

export const MAX_CLIENT_LENGTH = 256;

export const LIMITS = {
  apis: [1000, 'API', 'in all'],
  types: [250, 'attack type', 'in all'],
  typeVariables: [32, 'variable', 'of one type'],
  apiVariables: [256, 'variable', 'of one API'],
  clientSettings: [5000, 'client setting', 'of one API'],
  attacks: [200_000, 'attack', 'in one request'],
} as const;

export function refusePast(limit: keyof typeof LIMITS, amount: number, field: string): void {
  const [most, unit, scope] = LIMITS[limit];
  if (amount > most) throw invalid(field, `would pass the limit of ${count(most, unit)} ${scope}`);
}
