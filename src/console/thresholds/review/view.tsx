import { useEffect, useState } from 'preact/hooks';
import { LEVELS } from '../../../domain/thresholds/thresholds.ts';
import { list, type Query, url } from '../../api.ts';
import { bound, param } from '../../route.ts';
import type { Event } from '../../types.ts';
import { Button, Field, Select } from '../../ui/forms.tsx';
import { useLoad, usePages } from '../../ui/hooks.ts';
import { Card, Loaded } from '../../ui/parts.tsx';
import { ListTools } from '../../ui/table.tsx';
import { readLearning, selectionOf } from '../scope.ts';
import { NoEvents } from '../tuner.tsx';
import { Queue } from './queue.tsx';

const PAGE = 50;
const PICKS = 10;

const SHOWS: Readonly<Record<string, readonly [text: string, filter: Query]>> = {
  '': ['not reviewed', { has_feedback: false }],
  alerts: ['alerts, not reviewed', { has_feedback: false, alert: true }],
  audit: ['audit picks, not reviewed', { has_feedback: false, review: true }],
  reviewed: ['reviewed', { has_feedback: true }],
  all: ['all events', {}],
};

/** A field whose value is a parameter, once it has been entered. */
function Filter({ name, label, isDate }: { name: string; label: string; isDate?: boolean }) {
  const { value, onChange } = bound(name);
  const [typed, setTyped] = useState(value);
  useEffect(() => setTyped(value), [value]);
  return (
    <Field
      label={label}
      {...(isDate ? { type: 'date' } : { type: 'search' })}
      size={16}
      value={typed}
      onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      onBlur={({ currentTarget }) =>
        currentTarget.value.trim() !== value.trim() && onChange(currentTarget.value.trim())
      }
      onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
    />
  );
}

export function ReviewView({ user }: { user: string }) {
  const load = useLoad(() => readLearning(user), []);
  return (
    <Loaded load={load}>{({ segment_by }) => <Filtered user={user} name={segment_by} />}</Loaded>
  );
}

function Filtered({ user, name }: { user: string; name: string }) {
  const [turn, setTurn] = useState(0);
  const value = param('value');
  const filter = {
    ...selectionOf({ user, segment: value === undefined ? undefined : [name, value] }),
    ...SHOWS[param('show') ?? '']?.[1],
    level: param('level'),
    from: param('from'),
    to: param('to'),
  };
  return (
    <Card
      title="Queue"
      note="Audit picks come first: quiet events drawn at random, which show what is being missed."
      tools={<Button onClick={() => setTurn(turn + 1)}>Refresh</Button>}
    >
      <div class="row">
        <Select
          label="Show"
          options={Object.entries(SHOWS).map(([name, [text]]) => [name, text] as const)}
          {...bound('show')}
        />
        <Select label="Level" none="any" options={LEVELS} {...bound('level')} />
        <Filter name="value" label={name} />
        <Filter name="from" label="From (UTC)" isDate />
        <Filter name="to" label="To" isDate />
      </div>
      <Events key={`${turn} ${url('events', filter)}`} user={user} filter={filter} />
    </Card>
  );
}

/** Nothing is loaded again unasked, so no row moves under the reviewer's hand. */
function Events({ user, filter }: { user: string; filter: Query }) {
  const pages = usePages<Event>('events', { ...filter, limit: PAGE });
  const picks = useLoad(
    async () =>
      param('show') ? [] : list<Event>('events', { ...filter, review: true, limit: PICKS }),
    [],
  );
  const hasAny = useLoad(
    async () => (await list('events', { user_id: user, limit: 1 })).length > 0,
    [],
  );
  const first = picks.error ? [] : picks.data;
  return (
    <Loaded load={{ ...pages, data: first && pages.data }}>
      {({ items }) => {
        const events = [
          ...new Map([...(first ?? []), ...items].map((one) => [one.event_id, one])).values(),
        ];
        if (events.length === 0)
          return hasAny.data ? <p>No event is left that matches.</p> : <NoEvents user={user} />;
        return (
          <>
            <Queue user={user} events={events} more={pages.more} />
            <ListTools name="events" source={url('events', filter)} more={pages.more} />
          </>
        );
      }}
    </Loaded>
  );
}
