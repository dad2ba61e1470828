import { count } from '../../domain/shared/wording.ts';
import { url } from '../data/api.ts';
import { useAnswer } from '../data/load.ts';
import { linkTo } from '../route.ts';
import { Advice } from '../thresholds/advice.tsx';
import { period } from '../thresholds/period.tsx';
import type { Opened } from '../thresholds/scope.ts';
import { nounOf } from '../thresholds/terms.ts';
import type { Segments } from '../types.ts';
import { cuts, number } from '../ui/format.ts';
import { Card, Loaded } from '../ui/parts.tsx';

export function LineCard({ of }: { of: Opened }) {
  return (
    <Card title="Recommended alert line">
      <Advice of={of} scope={{ user: of.user }}>
        {() => <a href={linkTo('thresholds', { days: period().days })}>See why</a>}
      </Advice>
    </Card>
  );
}

export function NoisiestCard({ of }: { of: Opened }) {
  const { days, from, text } = period();
  const load = useAnswer<Segments>(
    url('calibration/segments', { user_id: of.user, from, limit: 1 }),
  );
  const noun = nounOf(of.learning.segment_by);
  return (
    <Card title={`Noisiest ${noun}`}>
      <Loaded load={load}>
        {({ items: [worst] }) =>
          worst?.alerts ? (
            <>
              <p class="headline">
                {noun} {worst.value}
              </p>
              <p>
                {count(worst.alerts, 'alert')} counted {text}, {number(worst.false_alarms)} of them
                reported as false.
                {worst.source === 'manual' && ` It now has its own thresholds, ${cuts(worst)}.`}
              </p>
              <a href={linkTo('segments', { value: worst.value, days })}>Tune this {noun}</a>
            </>
          ) : (
            <p class="muted">
              No {noun} has raised an alert {text}.
            </p>
          )
        }
      </Loaded>
    </Card>
  );
}
