import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { useAction } from '../data/action.ts';
import { useTagged, useWholeList } from '../data/load.ts';
import { linkTo, param } from '../route.ts';
import type { Segments } from '../types.ts';
import { cuts, number } from '../ui/format.ts';
import { Button, Field } from '../ui/forms.tsx';
import { Card, Loaded, Outcome, Tag } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';
import { NoEvents } from './empty.tsx';
import { PeriodSelect, period } from './period.tsx';
import { type Opened, type Saved, type Scope, urlOf } from './scope.ts';
import { nounOf } from './terms.ts';
import { Tuner } from './tuner.tsx';

const PAGE = 20;

const SOURCES: Readonly<Record<string, string>> = { manual: 'set by hand', learned: 'learned' };

export function SegmentsView({ of }: { of: Opened }) {
  const value = param('value');
  return value === undefined ? <List of={of} /> : <One key={value} of={of} value={value} />;
}

function One({ of, value }: { of: Opened; value: string }) {
  const { segment_by } = of.learning;
  const scope: Scope = { user: of.user, segment: [segment_by, value] };
  const title = `Thresholds of the ${nounOf(segment_by)} ${value}`;
  return (
    <>
      <div class="row spread">
        <a href={linkTo('segments', { days: period().days })}>← Every {nounOf(segment_by)}</a>
        <a href={linkTo('review', { value })}>Review its events</a>
      </div>
      <Loaded load={useTagged<Saved['value']>(urlOf(scope))}>
        {(saved) => <Tuner of={of} scope={scope} saved={saved} title={title} />}
      </Loaded>
    </>
  );
}

function List({ of: { user, learning } }: { of: Opened }) {
  const { days, from, text } = period();
  const load = useWholeList<Segments>('calibration/segments', { user_id: user, from });
  const [search, setSearch] = useState('');
  const [shown, setShown] = useState(PAGE);
  const { segment_by, learn_segments, strategy } = learning;
  const action = useAction(learn_segments);
  const noun = nounOf(segment_by);

  const toggle = () =>
    action.run(async (write) => {
      await write('PATCH', urlOf({ user }, '/learning'), { learn_segments: !learn_segments });
      return `Learning for each ${noun} is ${learn_segments ? 'off' : 'on'}.`;
    });

  return (
    <Card
      title={`Each ${noun}, noisiest first`}
      note="Open one to see its scores, and to give it thresholds of its own."
      tools={<PeriodSelect />}
    >
      <div class="callout row spread">
        <p>
          {['off', 'budget'].includes(strategy)
            ? `Under the strategy ${strategy}, feedback moves no thresholds.`
            : learn_segments
              ? `Each ${noun} learns thresholds from its own feedback.`
              : 'Feedback moves the shared thresholds, for all alike.'}
        </p>
        <Button needs="admin" onClick={toggle}>
          {learn_segments ? 'Stop learning' : 'Learn'} for each {noun}
        </Button>
      </div>
      <Outcome of={action} />
      <Loaded load={load}>
        {({ items }) => {
          if (items.length === 0)
            return <NoEvents user={user} otherwise={`No event ${text} has named a ${noun}.`} />;
          const rows = items.filter(({ value }) =>
            value.toLowerCase().includes(search.trim().toLowerCase()),
          );
          const cells = rows.map(({ estimated, ...row }) => ({
            ...row,
            estimated_false_alarms: estimated?.false_alarms?.value,
            estimated_misses: estimated?.misses?.value,
          }));
          return (
            <>
              <div class="row middle">
                <Field
                  inline
                  label="Find"
                  type="search"
                  value={search}
                  onInput={(event) => setSearch(event.currentTarget.value)}
                />
                <small role="status">{count(rows.length, 'segment')}</small>
              </div>
              <Table
                name="segments"
                rows={rows.slice(0, shown)}
                source={() => [Object.keys(cells[0] ?? {}), ...cells.map(Object.values)]}
                more={shown < rows.length ? () => setShown(4 * shown) : undefined}
                keyOf={({ value }) => value}
                columns={[
                  [
                    noun,
                    ({ value }) => (
                      <a href={linkTo('segments', { value, days })}>{value.trim() || '(blank)'}</a>
                    ),
                  ],
                  ['Events counted', ({ events }) => number(events)],
                  ['Alerts counted', ({ alerts }) => number(alerts)],
                  ['False alarms reported', ({ false_alarms }) => number(false_alarms)],
                  ['Misses reported', ({ misses }) => number(misses)],
                  [
                    'Thresholds',
                    (row) => (
                      <>
                        {cuts(row)}{' '}
                        {SOURCES[row.source] && <Tag tone="user">{SOURCES[row.source]}</Tag>}
                      </>
                    ),
                  ],
                ]}
              />
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
