import { useState } from 'preact/hooks';
import { get, url } from '../api.ts';
import { goTo, ifStillHere, linkTo, param, setParams } from '../route.ts';
import type { AttackApis, AttackThresholds, AttackType } from '../types.ts';
import { Select } from '../ui/forms.tsx';
import { useLoad } from '../ui/hooks.ts';
import { Loaded, Unknown } from '../ui/parts.tsx';
import { ReportCard } from './report.tsx';
import { LogCard } from './upload.tsx';
import { VariablesCard } from './variables.tsx';

export function AttacksView() {
  const [uploads, setUploads] = useState(0);
  const [wanted, client_id] = [param('api'), param('client_id')];
  const load = useLoad(async () => {
    const [apis, types] = await Promise.all([
      get<AttackApis>(url('attack/apis')),
      get<{ items: AttackType[] }>(url('attack/types')),
    ]);
    const names = apis.items.map(({ api_name }) => api_name);
    const api = names.find((name) => name === wanted) ?? names[0];
    const state =
      api === undefined
        ? undefined
        : await get<AttackThresholds>(url('attack/threshold', { api, client_id }));
    return { names, wanted, types: types.items, state };
  }, [wanted, client_id, uploads]);
  const open = (api: string) => goTo(linkTo('attacks', { api }));

  const here = ifStillHere();
  function showUpload(api: string): void {
    here(() => open(api));
    setUploads(uploads + 1);
  }

  return (
    <Loaded load={load}>
      {({ names, wanted, types, state }) => (
        <>
          <LogCard api={state?.api_name} onTaken={showUpload} />
          <Unknown what="API" name={wanted} among={names} />
          {state ? (
            <>
              <Select inline label="API" options={names} value={state.api_name} onChange={open} />
              <ReportCard
                key={`${uploads} ${state.api_name}`}
                api={state.api_name}
                types={types.filter((one) => state.threshold.some(({ type }) => type === one.type))}
                onChange={load.reload}
              />
              <VariablesCard
                key={JSON.stringify([state.api_name, state.client_id])}
                state={state}
                types={types}
                onClient={(id) => setParams({ client_id: id || undefined })}
                onChange={load.reload}
              />
            </>
          ) : (
            <p class="muted">
              No traffic yet. From a day or more of an API's log, the service learns how much is
              normal for one client, and reports those that do far more.
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}
