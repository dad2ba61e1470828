import { useAction } from '../data/action.ts';
import { exchange, get, MAX_PAGE, url } from '../data/api.ts';
import { useLoad, useWholeList } from '../data/load.ts';
import { goTo, linkTo, param, setParams } from '../route.ts';
import { useChosen } from '../scores/chosen.ts';
import type { Page, Policy } from '../types.ts';
import { Button, Select } from '../ui/forms.tsx';
import { Loaded, Outcome, Unknown } from '../ui/parts.tsx';
import { BandsCard } from './bands.tsx';
import { CreateCard } from './create.tsx';
import { MonitoringCards } from './monitoring.tsx';
import { TrialCard } from './trial.tsx';
import { VersionsCard } from './versions.tsx';

const open = (policy: string) => goTo(linkTo('policies', { policy }));

export function PoliciesView() {
  const load = useWholeList<Page<Policy>>('policies');
  const policies = load.data?.items ?? [];
  const names = policies.map(({ name }) => name);
  const current = useChosen(policies, ({ name }) => name, param('policy'));
  // It is kept here, since its card goes once it has succeeded.
  const creation = useAction([current?.name, current?.active]);
  const isCreating = current === undefined || param('new') !== undefined;
  return (
    <Loaded load={load}>
      {() => (
        <>
          <Unknown what="policy" name={param('policy')} among={names} />
          {current && (
            <div class="row">
              <Select inline label="Policy" options={names} value={current.name} onChange={open} />
              <Button
                needs="admin"
                aria-expanded={isCreating}
                onClick={() => setParams({ new: isCreating ? undefined : 1 })}
              >
                New policy
              </Button>
            </div>
          )}
          {isCreating && <CreateCard action={creation} onCreated={open} />}
          <Outcome of={creation} />
          {current && <PolicyCards key={current.name} current={current} />}
        </>
      )}
    </Loaded>
  );
}

/** `current` is its live version, or else its newest. */
function PolicyCards({ current }: { current: Policy }) {
  const path = `policies/${current.name}`;
  const load = useLoad([path], async (signal) => {
    // The tag first, so that it is never newer than what is on show.
    const { etag } = await exchange('GET', url(`${path}@1`), undefined, { signal });
    const target = url(`${path}/versions`, { limit: MAX_PAGE });
    return { etag, versions: (await get<Page<Policy>>(target, { signal })).items };
  });
  return (
    <Loaded load={load}>
      {({ etag, versions }) => {
        const wanted = param('version');
        const shown = versions.find(({ version }) => `${version}` === wanted) ?? current;
        return (
          <>
            <Unknown what="version" name={wanted} among={[`${shown.version}`]} />
            <BandsCard policy={shown} />
            <TrialCard policy={shown} versions={versions} />
            <VersionsCard versions={versions} shown={shown} etag={etag} />
            <MonitoringCards policy={current} />
          </>
        );
      }}
    </Loaded>
  );
}
