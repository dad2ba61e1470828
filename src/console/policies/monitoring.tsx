import { url } from '../data/api.ts';
import { useAnswer } from '../data/load.ts';
import { bound, param } from '../route.ts';
import type { Drift, Page, Policy, Rates } from '../types.ts';
import { DRIFT_NOTE, DriftTable, worstFirst } from '../ui/drift.tsx';
import { Select } from '../ui/forms.tsx';
import { Card, Empty, Loaded, Warnings } from '../ui/parts.tsx';
import { RatesCard } from './rates.tsx';
import { RatesTable, rowsOf } from './rates-table.tsx';

interface Decision {
  readonly segment: object;
  readonly outcome: { readonly segment: object } | null;
}

/** A call that the bands decide: a high score, and a quality that passes the gate. */
function exampleOf({ name, version, active, inputs, bands, quality_gate: gate }: Policy) {
  const high = Math.max(0.99, bands.at(-1)?.from ?? 0);
  const body = {
    scores: Object.fromEntries(inputs.map((input) => [input.name, high])),
    quality: gate && Math.max(0.9, gate.min),
  };
  return {
    path: url(`policies/${active ? name : `${name}@${version}`}/decide`),
    args: `-d '${JSON.stringify(body).replaceAll("'", '\\u0027')}'`,
  };
}

export function MonitoringCards({ policy }: { policy: Policy }) {
  const load = useAnswer<Rates>(url('monitoring/rates', { policy: policy.name, by: 'day' }));
  return (
    <Loaded load={load} hidesWarnings>
      {(rates) =>
        rates.count === 0 ? (
          <Card title="Rates and drift">
            <Empty {...exampleOf(policy)}>
              No decisions yet. Your pipeline asks for them like this:
            </Empty>
          </Card>
        ) : (
          <>
            <RatesCard rates={rates} />
            <Breakdowns policy={policy} said={rates.warnings} />
          </>
        )
      }
    </Loaded>
  );
}

/** `said` are the warnings that are on show already. */
function Breakdowns({ policy, said }: { policy: Policy; said: readonly string[] }) {
  const { name } = policy;
  const latest = useAnswer<Page<Decision>>(url(`policies/${name}/decisions`, { limit: 100 }));
  const namesIn = (segmentOf: (decision: Decision) => object | undefined) =>
    (latest.data?.items ?? []).flatMap((one) => Object.keys(segmentOf(one) ?? {}));
  const sent = namesIn(({ segment }) => segment).sort();
  const models = policy.inputs.map((input) => `model_versions.${input.name}`);
  const [ratesBy = sent[0], driftBy] = [param('rates_by'), param('drift_by')];
  const offered = (...names: (string | undefined)[]) => [
    ...new Set(names.filter((one) => one !== undefined)),
  ];

  const rates = useAnswer<Rates>(
    ratesBy && url('monitoring/rates', { policy: name, by: 'segment', segment_by: ratesBy }),
  );
  const drift = useAnswer<Drift>(url('monitoring/drift', { policy: name, segment_by: driftBy }));
  return (
    <>
      <Card
        title="Rates by segment"
        note="Actions are counted. Errors are reported: they cover the decisions with an outcome, with 95% intervals."
        tools={
          <Select
            inline
            label="Rates by"
            none={sent.length > 0 ? undefined : 'nothing'}
            options={offered(
              ...sent,
              ...namesIn((one) => one.outcome?.segment),
              ...models,
              ratesBy,
            )}
            {...bound('rates_by')}
            value={ratesBy ?? ''}
          />
        }
      >
        <Loaded load={latest}>
          {() =>
            ratesBy ? (
              <Loaded load={rates} hidesWarnings>
                {(answer) => (
                  <>
                    <RatesTable name="rates" unit="Decisions" rows={rowsOf(answer)} />
                    <Warnings of={answer.warnings.filter((one) => !said.includes(one))} />
                  </>
                )}
              </Loaded>
            ) : (
              <p>The latest decisions were sent with no segment, such as a platform.</p>
            )
          }
        </Loaded>
      </Card>
      <Card
        title="Drift"
        note={DRIFT_NOTE}
        tools={
          <Select
            inline
            label="Drift by"
            none="nothing"
            // Names that outcomes add would look like drift, as recent decisions have fewer.
            options={offered(...sent, ...models, driftBy)}
            {...bound('drift_by')}
          />
        }
      >
        <Loaded load={drift}>
          {(answer) => (
            <DriftTable
              rows={worstFirst(answer)}
              title="Decisions"
              share={['Accepted', ({ accept }) => accept ?? 0]}
              last={['Reason', ({ reason }) => reason]}
            />
          )}
        </Loaded>
      </Card>
    </>
  );
}
