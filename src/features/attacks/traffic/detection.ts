import { formatTime } from '../../../domain/shared/time.ts';
import { mapPaced } from '../../../pace.ts';
import type { AttackRecord } from '../../../store/store.ts';
import type { Announcement } from '../../shared/change-schemas.ts';

const WORST = 10;

type Found = Pick<AttackRecord, 'type' | 'client_id' | 'observed_at'>;

/** One change for all the attacks that a request brought. They come in time order. */
export async function detectionOf(
  api_name: string,
  found: readonly Found[],
): Promise<Announcement> {
  const [types, clients] = [new Map<string, number>(), new Map<string, number>()];
  await mapPaced(found, ({ type, client_id }) => {
    types.set(type, (types.get(type) ?? 0) + 1);
    clients.set(client_id, (clients.get(client_id) ?? 0) + 1);
  });
  const worst = [...clients].sort(([, a], [, b]) => b - a).slice(0, WORST);
  const timeAt = (place: number): string => formatTime((found.at(place) as Found).observed_at);
  return {
    type: 'attack.detected',
    data: {
      api_name,
      attacks: found.length,
      by_type: Object.fromEntries(types),
      clients: clients.size,
      worst_clients: worst.map(([client_id, attacks]) => ({ client_id, attacks })),
      first_observed_at: timeAt(0),
      last_observed_at: timeAt(-1),
    },
  };
}
