import { useState } from 'preact/hooks';
import { get, url } from '../api.ts';
import type { AttackApis, AttackThresholds, AttackType } from '../types.ts';
import { Select } from '../ui/forms.tsx';
import { useLoad } from '../ui/hooks.ts';
import { Card, Empty, Loaded } from '../ui/parts.tsx';
import { ReportCard } from './report.tsx';
import { VariablesCard } from './variables.tsx';

export function AttacksView() {
  const [wanted, setWanted] = useState<{ api?: string; client_id?: string }>({});
  const load = useLoad(async () => {
    const [apis, types] = await Promise.all([
      get<AttackApis>(url('attack/apis')),
      get<{ items: AttackType[] }>(url('attack/types')),
    ]);
    const names = apis.items.map(({ api_name }) => api_name);
    const api = wanted.api ?? names[0];
    const state = api && (await get<AttackThresholds>(url('attack/threshold', { ...wanted, api })));
    return { names, types: types.items, state };
  }, [wanted]);

  return (
    <Loaded load={load}>
      {({ names, types, state }) =>
        state ? (
          <>
            <Select
              inline
              label="API"
              options={names}
              value={state.api_name}
              onChange={(api) => setWanted({ api })}
            />
            <VariablesCard
              state={state}
              types={types}
              onClient={(client_id) => setWanted({ ...wanted, client_id })}
              onChange={load.reload}
            />
            <ReportCard key={state.api_name} api={state.api_name} onChange={load.reload} />
          </>
        ) : (
          <Card title="No traffic yet">
            <Empty path={url('attack/traffic', { api: 'shop' })} args="--data-binary @access.log">
              Thresholds are learned from an API's traffic. Send an nginx or Apache access log:
            </Empty>
          </Card>
        )
      }
    </Loaded>
  );
}
