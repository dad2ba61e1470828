import { useState } from 'preact/hooks';
import { MAX_SCORE } from '../../domain/shared/scale.ts';
import { LEVELS, sameThresholds, THRESHOLD_NAMES } from '../../domain/thresholds/thresholds.ts';
import { Lines } from '../charts/lines.tsx';
import { useAction } from '../data/action.ts';
import { get, MAX_PAGE } from '../data/api.ts';
import { dropDrafts } from '../data/draft.ts';
import { useLoad } from '../data/load.ts';
import type { History, Page } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { cuts, time } from '../ui/format.ts';
import { Button } from '../ui/forms.tsx';
import { Card, Loaded, Outcome } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';
import type { Tuned } from './editor.tsx';
import { draftOf, nameOf, urlOf, writeOver } from './scope.ts';
import { LABELS } from './terms.ts';

type Change = History['items'][number];

/** Such a version's numbers are the shared ones of its day, and have not held since. */
const follows = ({ after }: Change): boolean => 'source' in after && after.source === 'inherited';

export function HistoryCard({ of, scope, saved }: Tuned) {
  const target = urlOf(scope, '/history', { limit: MAX_PAGE });
  const load = useLoad([target], async (signal) => {
    await get(of.source, { signal });
    return get<Page<Change>>(target, { signal });
  });
  const [shown, setShown] = useState(5);
  const action = useAction(cuts(saved.value));

  async function rollBack(change: Change): Promise<void> {
    const { version, after } = change;
    const decay =
      'decay_factor' in after && after.decay_factor !== saved.value.decay_factor
        ? `, and the decay factor to ${after.decay_factor}`
        : '';
    const details = follows(change)
      ? `It follows the shared thresholds again, which are now ${cuts(of.saved.value)}.`
      : `The thresholds go from ${cuts(saved.value)} to ${cuts(after)}${decay}.${scope.segment ? ' They then count as set by hand.' : ''}`;
    const question = `Roll ${nameOf(scope)} back to version ${version}?`;
    if (!(await confirmed(question, details, 'Roll back'))) return;
    action.run(
      async (write) => {
        await writeOver(write, scope, saved, ['POST', '/rollback', { version }]);
        return `Rolled back to version ${version}.`;
      },
      () => dropDrafts(draftOf(of, scope)),
    );
  }

  /** A learned segment keeps its distance from the shared thresholds, and so moves with no new version. */
  const statusOf = (latest: Change): string =>
    follows(latest) || sameThresholds(latest.after, saved.value)
      ? 'In force'
      : `Now ${cuts(saved.value)}`;

  return (
    <Card title="Over time">
      <Loaded load={load}>
        {({ items, next_cursor }) =>
          items.length === 0 ? (
            <p class="muted">It has always followed the shared thresholds.</p>
          ) : (
            <>
              {next_cursor && <p class="muted">The latest {items.length} changes.</p>}
              {!scope.segment && items.length > 1 && <OverTime changes={items} />}
              <Outcome of={action} />
              <Table
                name="history"
                source={urlOf(scope, '/history')}
                more={shown < items.length ? () => setShown(shown * 4) : undefined}
                rows={items.slice(0, shown)}
                keyOf={({ version }) => version}
                columns={[
                  ['Version', ({ version }) => version],
                  [
                    'Thresholds',
                    (one) => (follows(one) ? 'Follows the shared thresholds' : cuts(one.after)),
                  ],
                  [
                    'Cause',
                    ({ cause, event_id }) =>
                      event_id === null ? cause : `${cause} on ${event_id}`,
                  ],
                  ['By', ({ actor }) => actor],
                  ['When', ({ created_at }) => time(created_at)],
                  [
                    '',
                    (change) =>
                      change === items[0] ? (
                        statusOf(change)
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
            </>
          )
        }
      </Loaded>
    </Card>
  );
}

/** Only for the shared thresholds: a segment's also move between its versions, which a chart would hide. */
function OverTime({ changes }: { changes: readonly Change[] }) {
  const timeOf = ({ created_at }: Change): number => Date.parse(created_at);
  const now = Math.max(Date.now(), ...changes.map(timeOf));
  const series = THRESHOLD_NAMES.map((name, i) => {
    const points = changes.toReversed().map((one) => [timeOf(one), one.after[name]] as const);
    const tone = LEVELS[i + 1] as string;
    return {
      name: LABELS[name].toLowerCase(),
      tone,
      points: [...points, [now, points.at(-1)?.[1] ?? 0] as const],
    };
  });
  return (
    <Lines
      label="The thresholds over time"
      axes={['Time', 'Threshold']}
      kind="time"
      across={[Math.min(...changes.map(timeOf)), now]}
      top={MAX_SCORE}
      unit="count"
      series={series}
      steps
    />
  );
}
