import { useState } from 'preact/hooks';
import { MAX_SCORE } from '../../domain/shared/scale.ts';
import { LEVELS, THRESHOLD_NAMES } from '../../domain/thresholds/thresholds.ts';
import { Lines } from '../charts/lines.tsx';
import type { History, Page } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { cuts, time } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Card, Outcome } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';
import { nameOf, type Saved, type Scope, urlOf, writeOver } from './scope.ts';

type Change = History['items'][number];

export function HistoryCard(props: {
  scope: Scope;
  saved: Saved;
  history: History;
  onChange: () => Promise<void>;
}) {
  const { scope, saved } = props;
  const { items, next_cursor }: Page<Change> = props.history;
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

  async function rollBack({ version, after }: Change): Promise<void> {
    const decay =
      'decay_factor' in after && after.decay_factor !== saved.value.decay_factor
        ? `, and the decay factor to ${after.decay_factor}`
        : '';
    const details = `The thresholds go from ${cuts(saved.value)} to ${cuts(after)}${decay}.`;
    if (
      !(await confirmed(`Roll ${nameOf(scope)} back to version ${version}?`, details, 'Roll back'))
    )
      return;
    action.run(async () => {
      await writeOver(scope, saved, 'POST', '/rollback', { version }).finally(props.onChange);
      return `Rolled back to version ${version}.`;
    });
  }

  return (
    <Card title="Over time" note={next_cursor ? `The latest ${items.length} changes.` : undefined}>
      {items.length > 1 && (
        <Lines
          label="The thresholds over time"
          axes={['Time', 'Threshold']}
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
        name="history"
        source={urlOf(scope, '/history')}
        more={shown < items.length ? () => setShown(shown * 4) : undefined}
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
                  needs="admin"
                  aria-label={`Roll back to version ${change.version}`}
                  onClick={() => rollBack(change)}
                >
                  Roll back
                </Button>
              ),
          ],
        ]}
      />
    </Card>
  );
}
