import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { listAll, send } from '../api.ts';
import { UNTOLD_MS, useChanges } from '../live.ts';
import { linkTo, param } from '../route.ts';
import type { Learning, Segments } from '../types.ts';
import { cuts, number } from '../ui/format.ts';
import { Button, Field } from '../ui/forms.tsx';
import { useAction, useLoad } from '../ui/hooks.ts';
import { Card, Loaded, Outcome, Tag, Warnings } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';
import { nounOf } from './format.ts';
import { readLearning, urlOf } from './scope.ts';
import { NoEvents, PeriodSelect, periodStart, Tuner } from './tuner.tsx';

const PAGE = 20;

export function SegmentsView({ user }: { user: string }) {
  const value = param('value');
  const learning = useLoad(() => readLearning(user), []);
  useChanges([], learning.reload, UNTOLD_MS);
  return (
    <Loaded load={learning}>
      {(settings) =>
        value === undefined ? (
          <List user={user} learning={settings} onChange={learning.reload} />
        ) : (
          <One key={value} user={user} name={settings.segment_by} value={value} />
        )
      }
    </Loaded>
  );
}

function One({ user, name, value }: { user: string; name: string; value: string }) {
  return (
    <>
      <div class="row spread">
        <a href={linkTo('segments', { days: param('days') })}>← Every {nounOf(name)}</a>
        <a href={linkTo('review', { value })}>Review its events</a>
      </div>
      <Tuner
        scope={{ user, segment: [name, value] }}
        title={`Thresholds of the ${nounOf(name)} ${value}`}
      />
    </>
  );
}

function List({
  user,
  learning,
  onChange,
}: {
  user: string;
  learning: Learning;
  onChange: () => Promise<void>;
}) {
  const from = periodStart();
  const load = useLoad(
    () => listAll<Segments>('calibration/segments', { user_id: user, from }),
    [from],
  );
  useChanges(['calibration.changed'], load.reload);
  const [search, setSearch] = useState('');
  const [shown, setShown] = useState(PAGE);
  const action = useAction();
  const { segment_by, learn_segments, strategy } = learning;
  const noun = nounOf(segment_by);

  const toggle = () =>
    action.run(async () => {
      const { warnings = [] } = await send<{ warnings?: string[] }>(
        'PATCH',
        urlOf({ user }, '/learning'),
        { learn_segments: !learn_segments },
      );
      await Promise.all([onChange(), load.reload()]);
      return [`Learning for each ${noun} is ${learn_segments ? 'off' : 'on'}.`, ...warnings].join(
        ' ',
      );
    });

  return (
    <Card
      title={`Each ${noun}, noisiest first`}
      note="Open one to see its scores, and to give it thresholds of its own."
      tools={<PeriodSelect />}
    >
      <div class="callout row spread">
        <p>
          {learn_segments
            ? `Each ${noun} learns thresholds from its own feedback.`
            : 'Feedback moves the shared thresholds, for all alike.'}
          {['off', 'budget'].includes(strategy) &&
            ` But under the strategy ${strategy}, feedback moves nothing.`}
        </p>
        <Button needs="admin" onClick={toggle}>
          {learn_segments ? 'Stop learning' : 'Learn'} for each {noun}
        </Button>
      </div>
      <Outcome of={action} />
      <Loaded load={load}>
        {({ items, warnings }) => {
          if (items.length === 0) return <NoEvents user={user} />;
          const rows = items.filter(({ value }) =>
            value.toLowerCase().includes(search.trim().toLowerCase()),
          );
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
                source={() => [Object.keys(items[0] ?? {}), ...rows.map(Object.values)]}
                more={shown < rows.length ? () => setShown(4 * shown) : undefined}
                keyOf={({ value }) => value}
                columns={[
                  [
                    segment_by,
                    ({ value }) => (
                      <a href={linkTo('segments', { value, days: param('days') })}>
                        {value.trim() || '(blank)'}
                      </a>
                    ),
                  ],
                  ['False alarms', ({ false_alarms }) => number(false_alarms)],
                  ['Alerts', ({ alerts }) => number(alerts)],
                  ['Misses', ({ misses }) => number(misses)],
                  ['Events', ({ events }) => number(events)],
                  [
                    'Thresholds',
                    (row) => (
                      <>
                        {cuts(row)}{' '}
                        {row.source !== 'inherited' && <Tag tone="user">{row.source}</Tag>}
                      </>
                    ),
                  ],
                ]}
              />
              <Warnings of={warnings} />
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
