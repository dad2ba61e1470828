import { DAY_MS } from '../../domain/shared/time.ts';
import { count } from '../../domain/shared/wording.ts';
import { get, list, url } from '../api.ts';
import { useChanges } from '../live.ts';
import { linkTo } from '../route.ts';
import type { Attack, AttackApis } from '../types.ts';
import { time, words } from '../ui/format.ts';
import { useLoad } from '../ui/hooks.ts';
import { Card, Loaded } from '../ui/parts.tsx';

/** How many APIs are asked, and each for how many of its latest attacks. */
const LOOKED_AT = { apis: 50, attacks: 100 };

/** Those found in the last day, whenever they happened, and not marked as legitimate. */
export function AttacksCard() {
  const load = useLoad(async () => {
    const { items } = await get<AttackApis>(url('attack/apis'));
    const reports = await Promise.all(
      items
        .slice(0, LOOKED_AT.apis)
        .map(({ api_name: api }) =>
          list<Attack>('attack/report', { api, limit: LOOKED_AT.attacks }),
        ),
    );
    const isNew = ({ created_at }: Attack): boolean => Date.parse(created_at) > Date.now() - DAY_MS;
    const attacks = reports.flat().filter((one) => isNew(one) && !one.false_positive);
    const hasMore =
      items.length > LOOKED_AT.apis ||
      reports.some((report) => report.filter(isNew).length === LOOKED_AT.attacks);
    return { attacks: attacks.sort((a, b) => b.id - a.id), hasMore };
  }, []);
  useChanges(['attack.detected'], load.reload);

  return (
    <Card title="New attacks">
      <Loaded load={load}>
        {({ attacks, hasMore }) => {
          const [latest] = attacks;
          if (latest === undefined) return <p class="muted">None was found in the last day.</p>;
          return (
            <>
              <p class="headline">
                {count(attacks.length, 'attack')} {hasMore && 'or more'}
              </p>
              <p>
                Found in the last day. The latest is a {words(latest.type)} on {latest.api_name} by{' '}
                {latest.client_id}, {time(latest.observed_at)}.
              </p>
              <a href={linkTo('attacks', { api: latest.api_name })}>Open the report</a>
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
