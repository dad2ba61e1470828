import { isAlarm } from '../../domain/monitoring/status.ts';
import { POINTS } from '../../domain/shared/scale.ts';
import { sumOf } from '../../domain/stats/sum.ts';
import { ApiError, get, list, url } from '../api.ts';
import { highest, Lines } from '../charts/lines.tsx';
import { useChanges } from '../live.ts';
import { linkTo, param, setParams } from '../route.ts';
import { nounOf } from '../thresholds/format.ts';
import { type Scope, selectionOf } from '../thresholds/scope.ts';
import type { Drift, Histogram, Policy } from '../types.ts';
import { DRIFT_NOTE, DriftTable, type Shift, worstFirst } from '../ui/drift.tsx';
import { words } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { useLoad } from '../ui/hooks.ts';
import { Card, Loaded, Tag } from '../ui/parts.tsx';

const REFRESH_MS = 300_000;
const POLICIES = 20;
const BIN = 5;

export function DriftCard({ user, name }: { user: string; name: string }) {
  const load = useLoad(() => {
    const by = (segment_by?: string) =>
      get<Drift>(url('monitoring/drift', { user_id: user, segment_by }));
    // A name of too many values has no breakdown.
    return by(name).catch((error) =>
      error instanceof ApiError && error.status === 422 ? by() : Promise.reject(error),
    );
  }, []);
  const policies = useLoad(async () => {
    const all = await list<Policy>('policies', { limit: POLICIES });
    const reports = all.map(async ({ name: policy }) => ({
      policy,
      ...(await get<Drift>(url('monitoring/drift', { policy }))),
    }));
    return (await Promise.all(reports)).filter(isAlarm);
  }, []);
  useChanges(['drift.changed'], () => Promise.all([load.reload(), policies.reload()]), REFRESH_MS);

  return (
    <Card title="Drift" note={DRIFT_NOTE}>
      <Loaded load={load}>
        {(drift) => {
          if (drift.current.count + drift.reference.count === 0)
            return <p class="muted">There are no events to compare yet.</p>;
          const rows = worstFirst(drift);
          const idOf = ({ value }: Shift): string => (value === null ? 'all' : `${name}:${value}`);
          const open = rows.find((row) => idOf(row) === param('drift')) ?? (rows[0] as Shift);
          return (
            <>
              <p>
                <b>{open.value === null ? 'All events' : `${nounOf(name)} ${open.value}`}</b>{' '}
                <Tag tone={open.status}>{words(open.status)}</Tag> {open.reason}
              </p>
              <Distributions
                key={idOf(open)}
                scope={{ user, segment: open.value === null ? undefined : [name, open.value] }}
                shift={open}
              />
              <DriftTable
                rows={rows}
                title={name}
                share={['Alerts', ({ high, critical }) => (high ?? 0) + (critical ?? 0)]}
                last={[
                  '',
                  (row) => (
                    <Button
                      aria-label={`Show ${row.value ?? 'all'}`}
                      aria-pressed={row === open}
                      onClick={() => setParams({ drift: idOf(row) })}
                    >
                      Show
                    </Button>
                  ),
                ]}
              />
            </>
          );
        }}
      </Loaded>
      {policies.data?.map(({ policy, status, reason }) => (
        <p key={policy} class="callout">
          Policy <a href={linkTo('policies', { policy })}>{policy}</a>{' '}
          <Tag tone={status}>{words(status)}</Tag> {reason}
        </p>
      ))}
    </Card>
  );
}

function Distributions({ scope, shift }: { scope: Scope; shift: Shift }) {
  const load = useLoad(
    () =>
      Promise.all(
        (['reference', 'current'] as const).map(async (period) => {
          const { from, to, count } = shift[period];
          const { points: bars } = await get<Histogram>(
            url('events/histogram', { ...selectionOf(scope), from, to }),
          );
          // The last bin holds 100 too, and is drawn once more to close it.
          const binOf = (score: number): number =>
            Math.min(score - (score % BIN), POINTS - 1 - BIN);
          const points = Array.from({ length: Math.ceil(POINTS / BIN) }, (_, i) => {
            const within = bars.filter(({ score }) => binOf(score) === binOf(i * BIN));
            return [i * BIN, sumOf(within, ({ events }) => events) / count] as const;
          });
          const [name, tone] =
            period === 'current' ? ['last 7 days', 'positives'] : ['the 28 before', 'negatives'];
          return count > 0 ? [{ name, tone, points }] : [];
        }),
      ),
    [shift.current.count],
  );
  const series = load.data?.flat() ?? [];
  return (
    <Loaded load={{ ...load, data: series }}>
      {() => (
        <Lines
          label="The scores of both periods"
          axes={['Score', 'Share of events']}
          across={[0, POINTS - 1]}
          top={highest(series)}
          unit="share"
          series={series}
          steps
        />
      )}
    </Loaded>
  );
}
