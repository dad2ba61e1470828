import { useAnswer } from '../data/load.ts';
import { linkTo } from '../route.ts';
import { type Opened, urlOf } from '../thresholds/scope.ts';
import { nounOf } from '../thresholds/terms.ts';
import type { Health } from '../types.ts';
import { Card, Loaded } from '../ui/parts.tsx';
import { useWording } from '../ui/terms.ts';

type Finding = Health['findings'][number];

/** How many findings show before the others are asked for. */
const LEADING = 4;

type Step = (value: string | undefined) => readonly [text: string, link: string];

const itsEvents: Step = (value) => [
  'See the latest events',
  linkTo('review', { value, show: 'all' }),
];

/** Each finding's title, and where in the console its remedy begins. */
const KINDS: Record<Finding['code'], readonly [title: string, step?: Step]> = {
  going_deaf: ['Going deaf', () => ['Set a limit, or audits', linkTo('learning')]],
  at_limit: [
    'At its limit',
    (value) => [
      'See where the line belongs',
      linkTo(value === undefined ? 'thresholds' : 'segments', { value }),
    ],
  ],
  budget_not_met: ['Over budget', () => ['Change the budget, or its limits', linkTo('learning')]],
  silent_segment: ['Silent', itsEvents],
  scores_stuck: [
    'Scores are stuck',
    (value) => ['Snooze it meanwhile', linkTo('alerting', { value })],
  ],
  unit_scores: ['Scores on the wrong scale', itsEvents],
  wrong_clock: ['Wrong clock', itsEvents],
  drift: ['Drift', (value) => ['Review some events', linkTo('review', { value })]],
  source_down: ['Source is down'],
  messages_skipped: ['Messages were skipped'],
};

/** Before the first event there is no health to speak of, unless a source cannot be reached. */
export function HealthCard({ of, isStarted }: { of: Opened; isStarted: boolean }) {
  const load = useAnswer<Health>(urlOf(of, '/health'));
  if (!isStarted && !load.error && !load.data?.findings.length) return null;
  const itemOf = (finding: Finding) => (
    <Item key={JSON.stringify([finding.code, finding.segment])} finding={finding} />
  );
  return (
    <Card title="Health">
      <Loaded load={load}>
        {({ findings }) => (
          <>
            {findings.length === 0 && (
              <p class="callout">
                Nothing needs attention: no source is silent or stuck, the scores have not drifted,
                and no line has run to a limit.
              </p>
            )}
            {findings.slice(0, LEADING).map(itemOf)}
            {findings.length > LEADING && (
              <details>
                <summary>{findings.length - LEADING} more</summary>
                <div class="stack">{findings.slice(LEADING).map(itemOf)}</div>
              </details>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Item({ finding: { code, segment = {}, message, remedy } }: { finding: Finding }) {
  const worded = useWording();
  const [name, value] = Object.entries(segment)[0] ?? [];
  const [title, step] = KINDS[code];
  const [text, link] = step?.(value) ?? [];
  return (
    <div class="callout finding">
      <p>
        <b>
          {title}
          {name !== undefined && `: ${nounOf(name)} ${value}`}
        </b>
        . {worded(message)}.
      </p>
      <p>
        <small>{worded(remedy)}.</small>{' '}
        {link && (
          <a class="whole" href={link}>
            {text}
          </a>
        )}
      </p>
    </div>
  );
}
