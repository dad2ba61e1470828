import { DAY_MS } from '../../domain/shared/time.ts';
import { count } from '../../domain/shared/wording.ts';
import { sumOf } from '../../domain/stats/sum.ts';
import { highest, Lines } from '../charts/lines.tsx';
import { url } from '../data/api.ts';
import { useAnswer } from '../data/load.ts';
import type { Opened } from '../thresholds/scope.ts';
import type { Rates } from '../types.ts';
import { daysAgo, number } from '../ui/format.ts';
import { Card, Figure, Loaded } from '../ui/parts.tsx';

const DAYS = 30;

export function AlertsCard({ of: { user, learning } }: { of: Opened }) {
  const load = useAnswer<Rates>(
    url('monitoring/rates', { user_id: user, from: daysAgo(DAYS), by: 'day' }),
  );
  const budget = learning.strategy === 'budget' ? learning.alerts_per_day : null;
  return (
    <Card
      title="Alerts a day"
      note="With the muted ones and the repeats, which a budget does not count."
    >
      {/* Its warnings are all about error rates, which this card does not show. */}
      <Loaded load={load} hidesWarnings>
        {(rates) => <Alerts rates={rates} budget={budget} />}
      </Loaded>
    </Card>
  );
}

function Alerts({ rates, budget }: { rates: Rates; budget: number | null }) {
  const alertsOn = new Map(
    rates.days.map(({ day, counts }) => [
      Date.parse(day),
      (counts.high ?? 0) + (counts.critical ?? 0),
    ]),
  );
  const today = Date.parse(daysAgo(1));
  const first = Math.min(today, ...alertsOn.keys());
  // Today is not over, and would look like a fall.
  const points = Array.from({ length: (today - first) / DAY_MS }, (_, i) => first + i * DAY_MS).map(
    (day) => [day, alertsOn.get(day) ?? 0] as const,
  );
  const week = points.slice(-7);
  const series = [
    { name: 'alerts', tone: 'high', points },
    ...(budget
      ? [{ name: 'budget', tone: 'low', points: points.map(([day]) => [day, budget] as const) }]
      : []),
  ];
  return (
    <>
      <dl class="figures">
        <Figure label="Today" basis="counted" note="since midnight UTC">
          {number(alertsOn.get(today) ?? 0)}
        </Figure>
        <Figure
          label="On average"
          basis="counted"
          note={week.length > 0 ? `the ${count(week.length, 'day')} before` : 'no whole day yet'}
        >
          {number(
            week.length > 0
              ? Math.round((10 * sumOf(week, ([, alerts]) => alerts)) / week.length) / 10
              : null,
          )}
        </Figure>
        <Figure label="Events" basis="counted" note={`in ${DAYS} days`}>
          {number(rates.count)}
        </Figure>
      </dl>
      {points.length > 1 && (
        <Lines
          label="Alerts by day"
          axes={['Day', 'Alerts']}
          kind="day"
          height={160}
          across={[first, today - DAY_MS]}
          top={highest(series)}
          unit="count"
          series={series}
        />
      )}
    </>
  );
}
