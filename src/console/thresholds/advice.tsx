import type { ComponentChildren } from 'preact';
import { count } from '../../domain/shared/wording.ts';
import { sameThresholds } from '../../domain/thresholds/thresholds.ts';
import { url } from '../data/api.ts';
import { all, useAnswer, useWholeList } from '../data/load.ts';
import type { Learning, Recommendation, Segments } from '../types.ts';
import { cuts, number } from '../ui/format.ts';
import { Loaded, Warnings } from '../ui/parts.tsx';
import { period } from './period.tsx';
import { type Opened, type Scope, selectionOf } from './scope.ts';
import { nounOf } from './terms.ts';

/** How many segments a sentence names. */
const NAMED = 3;

/**
 * The API's recommendation under the strategy in force, with what it covers and its warnings. Every
 * view that names a better line shows this. `children` follow if there is one to name.
 */
export function Advice(props: {
  of: Opened;
  scope: Scope;
  children: (recommendation: Recommendation) => ComponentChildren;
}) {
  const { user, learning } = props.of;
  const { segment } = props.scope;
  // A budget is for all events together, and has its own period.
  const budget = learning.strategy === 'budget' && !segment ? learning.alerts_per_day : null;
  const question = budget ? { alerts_per_day: budget } : { from: period().from, curve: true };
  const load = all(
    useAnswer<Recommendation>(
      url('calibration/recommendation', { ...selectionOf(props.scope), ...question }),
    ),
    useWholeList<Segments>('calibration/segments', { user_id: user, source: 'manual' }),
  );
  return (
    <Loaded load={load} hidesWarnings>
      {([recommendation, fixed]) => {
        const { targets, preview, curve, budget: kept } = recommendation;
        const isKnown = kept ? kept.days > 0 : curve?.length !== 0;
        const [line, better] = [preview.current.medium_threshold, targets.medium_threshold];
        return (
          <>
            {isKnown ? (
              <>
                <p class="headline">
                  {line === better ? `Stay at ${line}` : `${line} → ${better}`}
                </p>
                {kept ? (
                  <p>
                    A budget of {count(budget ?? 0, 'alert')} a day leads to <b>{cuts(targets)}</b>.
                    Counted over the last {count(kept.days, 'day')} with events, an ordinary day
                    then has {number(Math.round(10 * kept.alerts_per_day) / 10)} alerts.
                  </p>
                ) : (
                  <ByCost
                    recommendation={recommendation}
                    learning={learning}
                    fixed={segment ? [] : fixed.items.map(({ value }) => value)}
                  />
                )}
              </>
            ) : (
              <p class="muted">
                There is none yet, as there has been no{' '}
                {kept ? 'event' : `feedback ${period().text}`}.
                {!kept &&
                  !segment &&
                  fixed.items.length > 0 &&
                  ` Feedback on a ${nounOf(learning.segment_by)} that is set by hand does not count.`}
              </p>
            )}
            <Warnings of={recommendation.warnings} />
            {isKnown && props.children(recommendation)}
          </>
        );
      }}
    </Loaded>
  );
}

function ByCost(props: { recommendation: Recommendation; learning: Learning; fixed: string[] }) {
  const { targets, preview, alert_line_interval: interval } = props.recommendation;
  const { strategy, miss_cost, segment_by } = props.learning;
  const { fixed } = props;
  const mistakes = ({ estimated: { false_alarms, misses } }: typeof preview.current): string =>
    `${false_alarms ? count(false_alarms.value, 'false alarm') : 'unknown false alarms'} and ${misses ? count(misses.value, 'miss', 'misses') : 'an unknown number of misses'}`;
  const names = fixed.slice(0, NAMED).join(', ') + (fixed.length > NAMED ? ', …' : '');
  return (
    <>
      <p>
        The feedback on the events {period().text} points to <b>{cuts(targets)}</b>. Those lines
        would have given an estimated {mistakes(preview.proposed)}
        {sameThresholds(targets, preview.current)
          ? ''
          : `, and the present ones ${mistakes(preview.current)}`}
        .
      </p>
      <small>
        With a chance of 90%, the best alert line lies from {interval.low} to {interval.high}. A
        miss counts as {count(miss_cost, 'false alarm')}.
        {fixed.length > 0 &&
          ` It leaves out ${count(fixed.length, nounOf(segment_by))} with thresholds set by hand: ${names}.`}
        {strategy !== 'evidence' && ` The strategy in force, ${strategy}, does not steer by this.`}
      </small>
    </>
  );
}
