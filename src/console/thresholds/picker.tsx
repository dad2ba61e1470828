import type { ComponentChildren } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { useIsConfined, useStandingUsers, useUsers } from '../data/access.ts';
import { useAction } from '../data/action.ts';
import { exchange, get, url } from '../data/api.ts';
import { type Load, useLoad } from '../data/load.ts';
import { currentUser, currentView, goTo, linkTo } from '../route.ts';
import type { Calibration, Learning } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { Button, Select } from '../ui/forms.tsx';
import { Card, Loaded, Outcome } from '../ui/parts.tsx';
import { NoCalibration } from './empty.tsx';
import { useLeavingKeys } from './review/shortcuts.ts';
import { type Opened, urlOf } from './scope.ts';

type Children = (of: Opened) => ComponentChildren;

const storedUrl = (user: string): string => url('calibrations/-', { exact: user });

/** For an answer that outlasts a change of view, so that it is as new as those that come with the view. */
function useFreshInEachView({ reload }: Load<unknown>): void {
  useEffect(() => void reload(), [currentView()]);
}

/** Shows a view only for a calibration that exists, since reading a mistyped one would create it. */
export function WithCalibration(props: { heading: ComponentChildren; children: Children }) {
  const [users, standing, action] = [useUsers(), useStandingUsers(), useAction()];
  useFreshInEachView(users);
  // Where the URL names none, the page stays with the first that it has shown.
  const first = useRef('');
  first.current ||= users.data?.[0] ?? '';
  const user = currentUser(first.current);
  const exists = users.data?.includes(user);
  const isStanding = standing.includes(user);
  const isOnlyOne = useIsConfined() && exists && users.data?.length === 1;
  const open = (user_id?: string) => goTo(linkTo(currentView(), { user_id }));

  const leavingKeys = useLeavingKeys(currentView() === 'review');

  const create = () =>
    action.run(async (write) => {
      await write('PATCH', urlOf({ user }), {});
      await users.reload();
      return `Created ${user}.`;
    });

  async function remove(): Promise<void> {
    const details = 'Its thresholds, events, feedback and history go for good.';
    if (!(await confirmed(`Delete the calibration ${user}?`, details, 'Delete it'))) return;
    action.run(async (write) => {
      open(users.data?.find((other) => other !== user));
      await write('DELETE', storedUrl(user), undefined, { isLong: true });
      await users.reload();
      return `Deleted ${user}.`;
    });
  }

  return (
    <>
      <div class="row spread">
        {props.heading}
        <div class="row middle" {...leavingKeys}>
          {isOnlyOne && <span>Calibration: {user}</span>}
          {!isOnlyOne && (
            <Select
              inline
              label="Calibration"
              options={users.data ?? []}
              none={users.data && !exists ? 'choose' : undefined}
              value={exists ? user : ''}
              onChange={open}
            />
          )}
          {exists && !isStanding && currentView() === 'thresholds' && (
            <Button needs="admin" onClick={remove}>
              Delete calibration
            </Button>
          )}
        </div>
      </div>
      <Outcome of={action} />
      <Loaded load={users}>
        {() => {
          if (user === '') return <NoCalibration />;
          const source = isStanding ? urlOf({ user }) : storedUrl(user);
          if (exists) return <Open user={user} source={source} show={props.children} />;
          return (
            <Card
              title="No such calibration"
              note={`None that this key reaches has the name “${user}”. Pick one from the list above, or start this one.`}
            >
              <div>
                <Button needs="admin" onClick={create}>
                  Create it
                </Button>
              </div>
            </Card>
          );
        }}
      </Loaded>
    </>
  );
}

function Open({ user, source, show }: { user: string; source: string; show: Children }) {
  const load = useLoad(
    ['opened', source],
    async (signal) => {
      const saved = await exchange<Calibration>('GET', source, undefined, { signal });
      return { saved, learning: await get<Learning>(urlOf({ user }, '/learning'), { signal }) };
    },
    { isFrame: true },
  );
  useFreshInEachView(load);
  return (
    <Loaded load={load}>
      {({ saved, learning }) => {
        // One that is not stored yet has the id 0, and is made anew for each read.
        const drafts = JSON.stringify([user, saved.value.id && saved.value.created_at]);
        return show({ user, source, saved, learning, drafts });
      }}
    </Loaded>
  );
}
