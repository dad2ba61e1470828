import { count } from '../../domain/shared/wording.ts';
import { Bars } from '../charts/bars.tsx';
import { useAnswer } from '../data/load.ts';
import { PeriodSelect, period } from '../thresholds/period.tsx';
import { type Opened, urlOf } from '../thresholds/scope.ts';
import type { Impact } from '../types.ts';
import { Card, Loaded } from '../ui/parts.tsx';
import { useWording } from '../ui/terms.ts';

const MEASURES = [
  ['cost', 'Cost of mistakes', 'estimated'],
  ['false_alarms', 'False alarms', 'estimated'],
  ['misses', 'Misses', 'estimated'],
  ['alerts', 'Alerts', 'counted'],
] as const;

/** Whether tuning has helped, in the API's own sentence. */
export function ImpactCard({ of }: { of: Opened }) {
  const load = useAnswer<Impact>(urlOf(of, '/impact', { from: period().from }));
  const worded = useWording();
  return (
    <Card title="Impact" tools={<PeriodSelect />}>
      <Loaded load={load}>
        {({ summary, to_settle, actual, baseline, miss_cost, warnings }) => (
          <>
            <p class="lead">{summary}</p>
            <div class="bars">
              {MEASURES.map(([name, title, basis]) => (
                <Bars
                  key={name}
                  title={title}
                  basis={basis}
                  bars={[
                    { name: 'actual', tone: 'after', amount: actual[name] },
                    { name: 'fixed line', tone: 'unknown', amount: baseline[name] },
                  ]}
                />
              ))}
            </div>
            <small>
              For the events {period().text}. “Actual” is what the thresholds gave at the time,
              whether learned or set. The fixed line is the one that you last set by hand. A miss
              costs {count(miss_cost, 'false alarm')}, and the thin lines are 90% intervals.
              {to_settle && !warnings.includes(to_settle) && ` To settle it: ${worded(to_settle)}.`}
            </small>
          </>
        )}
      </Loaded>
    </Card>
  );
}
