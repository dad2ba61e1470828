import type { ComponentChildren } from 'preact';
import { DEFAULT_USER } from '../../domain/shared/names.ts';
import { calibrationUrl, listUsers, send } from '../api.ts';
import { currentUser, currentView, goTo, linkTo } from '../route.ts';
import { confirmed } from '../ui/confirm.tsx';
import { Button, Select } from '../ui/forms.tsx';
import { useAction, useLoad } from '../ui/hooks.ts';
import { Card, Loaded, Outcome } from '../ui/parts.tsx';
import { urlOf } from './scope.ts';

/** Shows a view only for a calibration that exists, since reading a mistyped one would create it. */
export function WithCalibration(props: {
  heading: ComponentChildren;
  children: (user: string) => ComponentChildren;
}) {
  const user = currentUser();
  const load = useLoad(listUsers, [user, currentView()]);
  const action = useAction();
  const exists = load.data?.includes(user);
  const open = (user_id: string) => goTo(linkTo(currentView(), { user_id }));

  const create = () =>
    action.run(async () => {
      await send('PATCH', urlOf({ user }), {});
      await load.reload();
      return `Created ${user}.`;
    });

  async function remove(): Promise<void> {
    const details = 'Its thresholds, events, feedback and history go for good.';
    if (!(await confirmed(`Delete the calibration ${user}?`, details, 'Delete it'))) return;
    action.run(async () => {
      open(DEFAULT_USER);
      await send('DELETE', calibrationUrl(user));
      await load.reload();
      return `Deleted ${user}.`;
    });
  }

  return (
    <>
      <div class="row spread">
        {props.heading}
        <div class="row">
          <Select
            inline
            label="Calibration"
            options={load.data ?? []}
            none={load.data && !exists ? 'choose' : undefined}
            value={exists ? user : ''}
            onChange={open}
          />
          {exists && user !== DEFAULT_USER && currentView() === 'thresholds' && (
            <Button needs="admin" onClick={remove}>
              Delete calibration
            </Button>
          )}
        </div>
      </div>
      <Outcome of={action} />
      <Loaded load={load}>
        {() =>
          exists ? (
            props.children(user)
          ) : (
            <Card
              title="No such calibration"
              note={`None has the user_id “${user}”. Pick one from the list above, or start this one.`}
            >
              <div>
                <Button needs="admin" onClick={create}>
                  Create it
                </Button>
              </div>
            </Card>
          )
        }
      </Loaded>
    </>
  );
}
