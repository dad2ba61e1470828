import type { ComponentChildren } from 'preact';
import { get, MAX_PAGE, url } from '../api.ts';
import { UNTOLD_MS, useChanges } from '../live.ts';
import { bound, param } from '../route.ts';
import type { Histogram, History, Learning, Recommendation } from '../types.ts';
import { daysAgo } from '../ui/format.ts';
import { Select } from '../ui/forms.tsx';
import { useLoad } from '../ui/hooks.ts';
import { Card, Empty, Loaded } from '../ui/parts.tsx';
import { Editor } from './editor.tsx';
import { HistoryCard } from './history.tsx';
import { readSaved, type Saved, type Scope, selectionOf, urlOf } from './scope.ts';

const PERIODS = ['30', '7'];

export function PeriodSelect() {
  return (
    <Select
      inline
      label="Period"
      none="all time"
      options={PERIODS.map((days) => [days, `${days} days`] as const)}
      {...bound('days')}
    />
  );
}

export function periodStart(): string | undefined {
  const days = PERIODS.find((one) => one === param('days'));
  return days && daysAgo(Number(days));
}

export function NoEvents({ user }: { user: string }) {
  return (
    <Empty
      path={url('events', { user_id: user })}
      args={`-d '{"risk_score": 61, "camera_id": "porch"}'`}
    >
      No events to show. Your pipeline sends them like this:
    </Empty>
  );
}

/** One scope's thresholds: the editor, what `children` put after it, and the history. */
export function Tuner(props: {
  scope: Scope;
  title: string;
  children?: (
    loaded: { saved: Saved; learning: Learning },
    reload: () => Promise<void>,
  ) => ComponentChildren;
}) {
  const { scope } = props;
  const from = periodStart();
  const load = useLoad(async () => {
    const selection = { ...selectionOf(scope), from };
    const saved = await readSaved(scope);
    const [learning, history, histogram, recommendation] = await Promise.all([
      get<Learning>(url('calibration/learning', { user_id: scope.user })),
      get<History>(urlOf(scope, '/history', { limit: MAX_PAGE })),
      get<Histogram>(url('events/histogram', selection)),
      get<Recommendation>(url('calibration/recommendation', { ...selection, curve: true })),
    ]);
    return { selection, saved, learning, history, bars: histogram.points, recommendation };
  }, [from]);
  useChanges(['calibration.changed'], load.reload, UNTOLD_MS);

  return (
    <Loaded load={load}>
      {({ learning, history, ...editor }) => (
        <>
          <Card
            title={props.title}
            note={`Drag a line, or use the arrow keys. From the middle one up, events raise an alert.${learning.unreviewed === 'correct' ? ' Those with no feedback count as rightly judged.' : ''}`}
            tools={<PeriodSelect />}
          >
            {editor.bars.every(({ events }) => events === 0) && <NoEvents user={scope.user} />}
            <Editor scope={scope} {...editor} onChange={load.reload} />
          </Card>
          {props.children?.({ saved: editor.saved, learning }, load.reload)}
          {history.items.length > 0 && (
            <HistoryCard
              scope={scope}
              saved={editor.saved}
              history={history}
              onChange={load.reload}
            />
          )}
        </>
      )}
    </Loaded>
  );
}
