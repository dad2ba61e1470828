import { Fragment } from 'preact';
import { exchange, list, url } from '../api.ts';
import { useChanges } from '../live.ts';
import { goTo, ifStillHere, linkTo, param, setParams } from '../route.ts';
import type { Policy } from '../types.ts';
import { Button, Select } from '../ui/forms.tsx';
import { useLoad } from '../ui/hooks.ts';
import { Loaded, Unknown } from '../ui/parts.tsx';
import { BandsCard } from './bands.tsx';
import { CreateCard } from './create.tsx';
import { MonitoringCards } from './monitoring.tsx';
import { TrialCard } from './trial.tsx';
import { VersionsCard } from './versions.tsx';

export function PoliciesView() {
  const wanted = param('policy');
  const load = useLoad(async () => {
    const policies = await list<Policy>('policies');
    const current = policies.find(({ name }) => name === wanted) ?? policies[0];
    const names = policies.map(({ name }) => name);
    if (current === undefined) return { names, wanted, current, versions: [], etag: undefined };
    // The tag first, so that it is never newer than what is on show.
    const { etag } = await exchange('GET', url(`policies/${current.name}@1`));
    return {
      names,
      wanted,
      current,
      etag,
      versions: await list<Policy>(`policies/${current.name}/versions`),
    };
  }, [wanted]);
  useChanges(['policy.activated'], load.reload);
  const here = ifStillHere();
  const open = (policy: string) => here(() => goTo(linkTo('policies', { policy })));

  async function show({ name, version }: Policy): Promise<void> {
    await load.reload();
    here(() => setParams({ policy: name, version }));
  }

  return (
    <Loaded load={load}>
      {({ names, wanted, current, versions, etag }) => {
        const isCreating = current === undefined || param('new') !== undefined;
        const shown = versions.find(({ version }) => `${version}` === param('version')) ?? current;
        return (
          <>
            <Unknown what="policy" name={wanted} among={names} />
            {current && (
              <div class="row">
                <Select
                  inline
                  label="Policy"
                  options={names}
                  value={current.name}
                  onChange={open}
                />
                <Button
                  needs="admin"
                  aria-expanded={isCreating}
                  onClick={() => setParams({ new: isCreating ? undefined : 1 })}
                >
                  New policy
                </Button>
              </div>
            )}
            {isCreating && <CreateCard onCreated={open} />}
            {shown && (
              <Fragment key={shown.name}>
                <BandsCard policy={shown} onAdded={show} />
                <TrialCard policy={shown} versions={versions} onAdded={show} />
                <VersionsCard
                  versions={versions}
                  shown={shown}
                  etag={etag}
                  onChange={load.reload}
                />
                <MonitoringCards policy={current ?? shown} />
              </Fragment>
            )}
          </>
        );
      }}
    </Loaded>
  );
}
