import { useState } from 'preact/hooks';
import { url } from '../data/api.ts';
import { all, useAnswer } from '../data/load.ts';
import { goTo, ifStillHere, linkTo, param } from '../route.ts';
import { useChosen } from '../scores/chosen.ts';
import type { AttackApis, AttackThresholds, AttackType } from '../types.ts';
import { Select } from '../ui/forms.tsx';
import { Loaded, Unknown } from '../ui/parts.tsx';
import { ReportCard } from './report.tsx';
import { LogCard } from './upload.tsx';
import { VariablesCard } from './variables.tsx';

const open = (api: string) => goTo(linkTo('attacks', { api }));

export function AttacksView() {
  const load = useAnswer<AttackApis>(url('attack/apis'));
  const names = load.data?.items.map(({ api_name }) => api_name) ?? [];
  const api = useChosen(names, String, param('api'));
  const [uploads, setUploads] = useState(0);
  const here = ifStillHere();
  function showUpload(name: string): void {
    setUploads(uploads + 1);
    here(() => open(name));
  }
  return (
    <>
      <LogCard api={api} onTaken={showUpload} />
      <Loaded load={load}>
        {() => (
          <>
            <Unknown what="API" name={param('api')} among={names} />
            {api === undefined ? (
              <p class="muted">
                No traffic yet. From a day or more of an API's log, the service learns how much is
                normal for one client, and reports those that do far more.
              </p>
            ) : (
              <>
                <Select inline label="API" options={names} value={api} onChange={open} />
                <ApiCards key={api} api={api} uploads={uploads} />
              </>
            )}
          </>
        )}
      </Loaded>
    </>
  );
}

function ApiCards({ api, uploads }: { api: string; uploads: number }) {
  const load = all(
    useAnswer<AttackThresholds>(url('attack/threshold', { api })),
    useAnswer<{ items: AttackType[] }>(url('attack/types')),
  );
  return (
    <Loaded load={load}>
      {([state, { items: types }]) => (
        <>
          <ReportCard
            api={api}
            uploads={uploads}
            types={types.filter((one) => state.threshold.some(({ type }) => type === one.type))}
          />
          <VariablesCard shared={state} types={types} />
        </>
      )}
    </Loaded>
  );
}
