import { isAlarm } from '../../domain/monitoring/status.ts';
import { DAY_MS } from '../../domain/shared/time.ts';
import { count } from '../../domain/shared/wording.ts';
import { get, url } from '../data/api.ts';
import { all, useLoad } from '../data/load.ts';
import { linkTo } from '../route.ts';
import type { Attack, AttackApis, Drift, Page, Policy } from '../types.ts';
import { time, words } from '../ui/format.ts';
import { Card, Loaded, Tag } from '../ui/parts.tsx';

/** How many are asked: APIs, each for its latest attacks, and policies for their drift. */
const LOOKED_AT = { apis: 50, attacks: 100, policies: 20 };

/** Those found in the last day, whenever they happened, and not marked as legitimate. A burst is one. */
async function newAttacks(signal: AbortSignal) {
  const { items } = await get<AttackApis>(url('attack/apis'), { signal });
  const isNew = ({ created_at }: Attack): boolean => Date.parse(created_at) > Date.now() - DAY_MS;
  const reports: Attack[][] = [];
  // In turn, so that the page's other questions do not wait for a connection.
  for (const { api_name: api } of items.slice(0, LOOKED_AT.apis)) {
    const target = url('attack/report', { api, group: 'burst', limit: LOOKED_AT.attacks });
    reports.push((await get<Page<Attack>>(target, { signal })).items.filter(isNew));
  }
  const attacks = reports.flat().filter((one) => !one.false_positive);
  const hasMore =
    items.length > LOOKED_AT.apis || reports.some(({ length }) => length === LOOKED_AT.attacks);
  return { attacks: attacks.sort((a, b) => b.id - a.id), hasMore };
}

async function driftedPolicies(signal: AbortSignal) {
  const { items } = await get<Page<Policy>>(url('policies', { limit: LOOKED_AT.policies }), {
    signal,
  });
  const reports = [];
  for (const { name: policy } of items) {
    const { status, reason } = await get<Drift>(url('monitoring/drift', { policy }), { signal });
    reports.push({ policy, status, reason });
  }
  return reports.filter(isAlarm);
}

/** What needs attention outside this calibration. It shows only when something does. */
export function Elsewhere() {
  const load = all(
    useLoad(['new attacks'], newAttacks),
    useLoad(['drifted policies'], driftedPolicies),
  );
  if (!load.error && !load.data?.[0].attacks.length && !load.data?.[1].length) return null;
  return (
    <Card title="Attacks and policies">
      <Loaded load={load}>
        {([{ attacks, hasMore }, policies]) => (
          <>
            {attacks.slice(0, 1).map(({ type, api_name: api, client_id, observed_at }) => (
              <p key={api}>
                {count(attacks.length, 'attack')} {hasMore && 'or more'} counted in the last day.
                The latest is a {words(type)} on {api} by {client_id}, {time(observed_at)}.{' '}
                <a href={linkTo('attacks', { api })}>Open the report</a>
              </p>
            ))}
            {policies.map(({ policy, status, reason }) => (
              <p key={policy}>
                Policy <a href={linkTo('policies', { policy })}>{policy}</a>{' '}
                <Tag tone={status}>{words(status)}</Tag> {reason}
              </p>
            ))}
          </>
        )}
      </Loaded>
    </Card>
  );
}
