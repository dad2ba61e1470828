import { ACTIONS } from '../../domain/policies/policy.ts';
import { get, list, url } from '../api.ts';
import { highest, Lines } from '../charts/lines.tsx';
import { bound, param } from '../route.ts';
import type { Drift, Policy, Rates } from '../types.ts';
import { DRIFT_NOTE, DriftTable, worstFirst } from '../ui/drift.tsx';
import { number, percent, words } from '../ui/format.ts';
import { Select } from '../ui/forms.tsx';
import { useLoad } from '../ui/hooks.ts';
import { Card, Empty, Figure, Loaded, Warnings } from '../ui/parts.tsx';

export function MonitoringCards({ policy }: { policy: Policy }) {
  const { name } = policy;
  const segment_by = param('drift_by');
  const load = useLoad(async () => {
    const [rates, drift, latest] = await Promise.all([
      get<Rates>(url('monitoring/rates', { policy: name, by: 'day' })),
      get<Drift>(url('monitoring/drift', { policy: name, segment_by })),
      list<{ segment: object }>(`policies/${name}/decisions`, { limit: 100 }),
    ]);
    return {
      rates,
      drift,
      names: [
        ...new Set(latest.flatMap(({ segment }) => Object.keys(segment))),
        ...policy.inputs.map((input) => `model_versions.${input.name}`),
      ],
    };
  }, [name, segment_by]);

  const scores = Object.fromEntries(policy.inputs.map((input) => [input.name, 0.7]));
  const example = JSON.stringify({ scores }).replaceAll("'", '\\u0027');
  return (
    <Loaded load={load}>
      {({ rates, drift, names }) =>
        rates.count === 0 ? (
          <Card title="Rates and drift">
            <Empty path={url(`policies/${name}/decide`)} args={`-d '${example}'`}>
              No decisions yet. Once a version is live, your pipeline asks for them like this:
            </Empty>
          </Card>
        ) : (
          <>
            <RatesCard rates={rates} />
            <Card
              title="Drift"
              note={DRIFT_NOTE}
              tools={
                <Select
                  inline
                  label="Drift by"
                  none="nothing"
                  options={names}
                  {...bound('drift_by')}
                />
              }
            >
              <DriftTable
                rows={worstFirst(drift)}
                title="Decisions"
                share={['Accepted', ({ accept }) => accept ?? 0]}
                last={['Reason', ({ reason }) => reason]}
              />
              <Warnings of={drift.warnings} />
            </Card>
          </>
        )
      }
    </Loaded>
  );
}

function RatesCard({ rates }: { rates: Rates }) {
  const days = rates.days.map(({ day }) => Date.parse(day));
  const series = ACTIONS.filter((action) => rates.counts[action]).map((action) => ({
    name: words(action),
    tone: action,
    points: rates.days.map((one, i) => [days[i] as number, one.rates[action] ?? 0] as const),
  }));
  const interval = (rate: Rates['false_accept_rate']) =>
    rate ? `${percent(rate.low)} to ${percent(rate.high)}` : 'no outcomes';
  return (
    <Card title="Rates over time">
      <dl class="figures">
        <Figure label="Decisions" note={`${number(rates.outcomes)} with an outcome`}>
          {number(rates.count)}
        </Figure>
        <Figure label="False accepts" note={interval(rates.false_accept_rate)}>
          {percent(rates.false_accept_rate?.value)}
        </Figure>
        <Figure label="False rejects" note={interval(rates.false_reject_rate)}>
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
    </Card>
  );
}
