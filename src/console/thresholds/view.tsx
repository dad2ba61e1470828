import { useState } from 'preact/hooks';
import { dayOf, formatDay } from '../../domain/shared/time.ts';
import { exchange, get, MAX_PAGE, url } from '../api.ts';
import type { Calibration, Histogram, History, Learning, Recommendation } from '../types.ts';
import { Select } from '../ui/forms.tsx';
import { useLoad } from '../ui/hooks.ts';
import { Card, Loaded } from '../ui/parts.tsx';
import { Editor } from './editor.tsx';
import { HistoryCard } from './history.tsx';
import { LearningCard } from './learning.tsx';

const PERIODS = ['30 days', '7 days'];

export function ThresholdsView({ user }: { user: string }) {
  const [period, setPeriod] = useState('');
  const [rollbacks, setRollbacks] = useState(0);
  const load = useLoad(async () => {
    const from = period && formatDay(dayOf(Date.now()) + 1 - Number.parseInt(period, 10));
    const query = { user_id: user };
    const [saved, learning, history, histogram, recommendation] = await Promise.all([
      exchange<Calibration>('GET', url('calibration', query)),
      get<Learning>(url('calibration/learning', query)),
      get<History>(url('calibration/history', { ...query, limit: MAX_PAGE })),
      get<Histogram>(url('events/histogram', { ...query, from })),
      get<Recommendation>(url('calibration/recommendation', { ...query, from })),
    ]);
    return { saved, learning, history, bars: histogram.points, recommendation };
  }, [user, period]);

  return (
    <Loaded load={load}>
      {({ learning, history, ...editor }) => (
        <>
          <Card
            title="Scores by level"
            note="High and critical raise an alert. Drag a threshold to see what it would have made of these events."
            tools={
              <Select
                inline
                label="Period"
                none="all time"
                options={PERIODS}
                value={period}
                onChange={setPeriod}
              />
            }
          >
            {/* A rollback ends whatever was being dragged. */}
            <Editor key={rollbacks} {...editor} onChange={load.reload} />
          </Card>
          <LearningCard user={user} learning={learning} onChange={load.reload} />
          <HistoryCard
            user={user}
            history={history}
            onChange={() => load.reload().then(() => setRollbacks(rollbacks + 1))}
          />
        </>
      )}
    </Loaded>
  );
}
