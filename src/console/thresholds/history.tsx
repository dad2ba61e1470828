import { useState } from 'preact/hooks';
import { MAX_SCORE } from '../../domain/shared/scale.ts';
import { LEVELS, THRESHOLD_NAMES } from '../../domain/thresholds/thresholds.ts';
import { send, url } from '../api.ts';
import { Lines } from '../charts/lines.tsx';
import type { History } from '../types.ts';
import { time } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Card, Outcome, Table } from '../ui/parts.tsx';
import { cuts } from './format.ts';

type Change = History['items'][number];

export function HistoryCard(props: {
  user: string;
  history: History;
  onChange: () => Promise<void>;
}) {
  const { items, next_cursor } = props.history;
  const [shown, setShown] = useState(5);
  const action = useAction();

  const timeOf = ({ created_at }: Change): number => Date.parse(created_at);
  const oldestFirst = items.toReversed();
  const now = Math.max(Date.now(), ...items.map(timeOf));
  const series = THRESHOLD_NAMES.map((name, i) => {
    const points = oldestFirst.map((change) => [timeOf(change), change.after[name]] as const);
    const tone = LEVELS[i + 1] as string;
    return {
      name: `${tone} from`,
      tone,
      points: [...points, [now, points.at(-1)?.[1] ?? 0] as const],
    };
  });

  const rollBack = ({ version }: Change) =>
    action.run(async () => {
      await send('POST', url('calibration/rollback', { user_id: props.user }), { version });
      await props.onChange();
      return `Rolled back to version ${version}.`;
    });

  return (
    <Card title="Over time" note={next_cursor ? `The latest ${items.length} changes.` : undefined}>
      {items.length > 1 && (
        <Lines
          label="The thresholds over time"
          kind="time"
          across={[Math.min(...items.map(timeOf)), now]}
          top={MAX_SCORE}
          unit="count"
          series={series}
          steps
        />
      )}
      <Outcome of={action} />
      <Table
        rows={items.slice(0, shown)}
        keyOf={({ version }) => version}
        columns={[
          ['Version', ({ version }) => version],
          ['Thresholds', ({ after }) => cuts(after)],
          [
            'Cause',
            ({ cause, event_id }) => (event_id === null ? cause : `${cause} on ${event_id}`),
          ],
          ['By', ({ actor }) => actor],
          ['When', ({ created_at }) => time(created_at)],
          [
            '',
            (change) =>
              change === items[0] ? (
                'In force'
              ) : (
                <Button
                  aria-label={`Roll back to version ${change.version}`}
                  onClick={() => rollBack(change)}
                >
                  Roll back
                </Button>
              ),
          ],
        ]}
      />
      {shown < items.length && (
        <div>
          <Button onClick={() => setShown(shown * 4)}>Show more</Button>
        </div>
      )}
    </Card>
  );
}
