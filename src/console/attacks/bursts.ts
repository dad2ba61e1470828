import { url } from '../data/api.ts';
import { type Load, useAnswer } from '../data/load.ts';
import type { Attack, Page } from '../types.ts';

/** An item of the report with `group=burst`. */
export type Burst = Required<Attack>;

type Span = Pick<Burst, 'client_id' | 'type' | 'first_observed_at' | 'last_observed_at'>;

/** A burst's id and ends may change as it grows, but it always overlaps what it was. */
export function isSameBurst(a: Span, b: Span): boolean {
  return (
    a.client_id === b.client_id &&
    a.type === b.type &&
    a.first_observed_at <= b.last_observed_at &&
    b.first_observed_at <= a.last_observed_at
  );
}

/** A listed burst as it is now: from the `latest` if it is among those, and else asked for alone. */
export function useCurrent(listed: Burst, latest: readonly Burst[]): Load<Burst> {
  const { api_name: api, client_id, type, observed_at: at } = listed;
  const known = latest.find((one) => isSameBurst(one, listed));
  const alone = useAnswer<Page<Burst>>(
    known
      ? undefined
      : url('attack/report', { api, client_id, type, group: 'burst', from: at, to: at }),
  );
  return { ...alone, data: known ?? alone.data?.items[0] ?? listed };
}
