import { Fragment } from 'preact';
import { useState } from 'preact/hooks';
import { list, url } from '../api.ts';
import type { Policy } from '../types.ts';
import { Select } from '../ui/forms.tsx';
import { useLoad } from '../ui/hooks.ts';
import { Card, Empty, Loaded } from '../ui/parts.tsx';
import { BacktestCard } from './backtest.tsx';
import { MonitoringCards } from './monitoring.tsx';
import { VersionsCard } from './versions.tsx';

const EXAMPLE = {
  inputs: [{ name: 'score', calibrated: true }],
  bands: [
    { name: 'high_risk', action: 'reject' },
    { name: 'uncertain', from: 0.55, action: 'retry' },
    { name: 'confident', from: 0.85, action: 'accept' },
  ],
};

export function PoliciesView() {
  const [wanted, setWanted] = useState('');
  const load = useLoad(async () => {
    const policies = await list<Policy>('policies');
    const current = policies.find(({ name }) => name === wanted) ?? policies[0];
    const versions = current ? await list<Policy>(`policies/${current.name}/versions`) : [];
    return { names: policies.map(({ name }) => name), current, versions };
  }, [wanted]);

  return (
    <Loaded load={load}>
      {({ names, current, versions }) =>
        current ? (
          <>
            <Select
              inline
              label="Policy"
              options={names}
              value={current.name}
              onChange={setWanted}
            />
            <Fragment key={current.name}>
              <VersionsCard versions={versions} current={current} onChange={load.reload} />
              <BacktestCard versions={versions} current={current} />
              <MonitoringCards policy={current} />
            </Fragment>
          </>
        ) : (
          <Card title="No policies yet">
            <Empty
              method="PUT"
              path={url('policies/login')}
              args={`-d '${JSON.stringify(EXAMPLE)}'`}
            >
              A policy turns scores into accept, retry or reject. Add one:
            </Empty>
          </Card>
        )
      }
    </Loaded>
  );
}
