import { ACTIONS } from '../../domain/policies/policy.ts';
import { highest, Lines } from '../charts/lines.tsx';
import { intervalOf } from '../scores/rate.ts';
import type { Rates } from '../types.ts';
import { number, percent, words } from '../ui/format.ts';
import { Card, Figure, Warnings } from '../ui/parts.tsx';

export function RatesCard({ rates }: { rates: Rates }) {
  const days = rates.days.map(({ day }) => Date.parse(day));
  const series = ACTIONS.filter((action) => rates.counts[action]).map((action) => ({
    name: words(action),
    tone: action,
    points: rates.days.map((one, i) => [days[i] as number, one.rates[action] ?? 0] as const),
  }));
  return (
    <Card
      title="Rates over time"
      note="All decisions so far, by any version. The chart's shares are counted by UTC day."
    >
      <dl class="figures">
        <Figure
          label="Decisions"
          basis="counted"
          note={`${number(rates.outcomes)} with an outcome`}
        >
          {number(rates.count)}
        </Figure>
        <Figure label="False accepts" basis="reported" note={intervalOf(rates.false_accept_rate)}>
          {percent(rates.false_accept_rate?.value)}
        </Figure>
        <Figure label="False rejects" basis="reported" note={intervalOf(rates.false_reject_rate)}>
          {percent(rates.false_reject_rate?.value)}
        </Figure>
      </dl>
      <Lines
        label="The share of each action by day"
        axes={['Day', 'Share of decisions']}
        kind="day"
        across={[Math.min(...days), Math.max(...days)]}
        top={highest(series)}
        unit="share"
        series={series}
      />
      <Warnings of={rates.warnings} />
    </Card>
  );
}
