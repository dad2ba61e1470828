import { POINTS } from '../../domain/shared/scale.ts';
import { sumOf } from '../../domain/stats/sum.ts';
import { highest, Lines } from '../charts/lines.tsx';
import { get, hasStatus, url } from '../data/api.ts';
import { useLoad } from '../data/load.ts';
import { param, setParams } from '../route.ts';
import { type Opened, type Scope, selectionOf } from '../thresholds/scope.ts';
import { nounOf } from '../thresholds/terms.ts';
import type { Drift, Histogram } from '../types.ts';
import { DRIFT_NOTE, DriftTable, type Shift, worstFirst } from '../ui/drift.tsx';
import { words } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { Card, Loaded, Tag } from '../ui/parts.tsx';

const BIN = 5;

export function DriftCard({ of: { user, learning } }: { of: Opened }) {
  const name = learning.segment_by;
  const load = useLoad(['drift', user, name], (signal) => {
    const by = (segment_by?: string) =>
      get<Drift>(url('monitoring/drift', { user_id: user, segment_by }), { signal });
    // A name of too many values has no breakdown.
    return by(name).catch((error) => (hasStatus(error, 422) ? by() : Promise.reject(error)));
  });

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
                title={nounOf(name)}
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
    </Card>
  );
}

function Distributions({ scope, shift }: { scope: Scope; shift: Shift }) {
  const periods = [shift.reference, shift.current].map(({ from, to }) => [from, to]);
  const load = useLoad(['distributions', scope, periods], (signal) =>
    Promise.all(
      (['reference', 'current'] as const).map(async (period) => {
        const { from, to } = shift[period];
        const { points: bars } = await get<Histogram>(
          url('events/histogram', { ...selectionOf(scope), from, to }),
          { signal },
        );
        const count = sumOf(bars, ({ events }) => events);
        // The last bin holds 100 too, and is drawn once more to close it.
        const binOf = (score: number): number => Math.min(score - (score % BIN), POINTS - 1 - BIN);
        const points = Array.from({ length: Math.ceil(POINTS / BIN) }, (_, i) => {
          const within = bars.filter(({ score }) => binOf(score) === binOf(i * BIN));
          return [i * BIN, sumOf(within, ({ events }) => events) / count] as const;
        });
        const [name, tone] =
          period === 'current' ? ['last 7 days', 'positives'] : ['the 28 before', 'negatives'];
        return count > 0 ? [{ name, tone, points }] : [];
      }),
    ),
  );
  return (
    <Loaded load={{ ...load, data: load.data?.flat() }}>
      {(series) => (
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
