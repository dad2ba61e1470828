import { useState } from 'preact/hooks';
import { get, hasStatus, type Query, url } from '../../data/api.ts';
import { useLoad, usePages } from '../../data/load.ts';
import { param, setParams } from '../../route.ts';
import type { Event } from '../../types.ts';
import { Button } from '../../ui/forms.tsx';
import { Loaded } from '../../ui/parts.tsx';
import { ListTools } from '../../ui/table.tsx';
import { NoEvents } from '../empty.tsx';
import type { Opened } from '../scope.ts';
import { Entered, Filters, filterOf, SHOWS } from './filters.tsx';
import { sent } from './outbox.ts';
import { Queue } from './queue.tsx';

const PAGE = 50;

/** No list is read again unasked, so no row moves under the reviewer's hand. */
export function ReviewView({ of }: { of: Opened }) {
  const [turn, setTurn] = useState(0);
  const id = param('event');
  const [, shown] = SHOWS[param('show') ?? ''] ?? [];
  const [path, query] = [shown ? 'events' : 'review', { ...filterOf(of), ...shown }];
  // A new list would otherwise bring back the events whose verdicts are still on their way.
  const again = () =>
    sent()
      .catch(() => {})
      .then(() => setTurn(turn + 1));
  return (
    <section class="card" aria-label="Queue">
      <div class="row spread above">
        {id === undefined ? (
          <Filters of={of} />
        ) : (
          <Button class="quiet" onClick={() => setParams({ event: undefined })}>
            ← Back to the queue
          </Button>
        )}
        <Entered name="event" label="Find by id" isBare />
      </div>
      {id === undefined ? (
        <>
          <Events
            key={`${turn} ${url(path, query)}`}
            user={of.user}
            path={path}
            query={query}
            turn={turn}
            onAgain={again}
          />
          <div>
            <Button onClick={again}>Load new events</Button>
          </div>
        </>
      ) : (
        <Found key={id} user={of.user} id={id} />
      )}
    </section>
  );
}

function Events(props: {
  user: string;
  path: string;
  query: Query;
  turn: number;
  onAgain: () => unknown;
}) {
  const { user, path, query } = props;
  const pages = usePages<Event>(path, { ...query, limit: PAGE }, props.turn);
  // Those that have just been judged would no longer count as not reviewed.
  const whole = { ...query, has_feedback: query.has_feedback || undefined };
  return (
    <Loaded load={pages}>
      {(events) =>
        events.length === 0 ? (
          <NoEvents user={user} otherwise="No event is left that matches." />
        ) : (
          <>
            <Queue
              user={user}
              events={events}
              onEnd={() => pages.more?.().catch(() => {})}
              next={
                <Button primary onClick={props.onAgain}>
                  All done here: get the next ones
                </Button>
              }
            />
            <ListTools
              name="events"
              text="Download all such events, with their verdicts"
              source={url('events', whole)}
              settled={sent}
              more={pages.more}
            />
          </>
        )
      }
    </Loaded>
  );
}

function Found({ user, id }: { user: string; id: string }) {
  const target = url(`events/${encodeURIComponent(id)}`, { user_id: user });
  const load = useLoad(
    ['found', target],
    async (signal) => {
      // No event has such an id, and in a URL it would lead elsewhere.
      if (/^\.{0,2}$/.test(id)) return null;
      return get<Event>(target, { signal }).catch((error) =>
        hasStatus(error, 404) ? null : Promise.reject(error),
      );
    },
    { isHeld: true },
  );
  return (
    <Loaded load={load}>
      {(event) =>
        event ? (
          <Queue user={user} events={[event]} />
        ) : (
          <p>This calibration has no event “{id}”.</p>
        )
      }
    </Loaded>
  );
}
