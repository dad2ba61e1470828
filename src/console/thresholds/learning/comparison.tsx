import { count } from '../../../domain/shared/wording.ts';
import { useAnswer } from '../../data/load.ts';
import type { LearningBacktest } from '../../types.ts';
import { number } from '../../ui/format.ts';
import { Loaded } from '../../ui/parts.tsx';
import { Table } from '../../ui/table.tsx';
import { type Opened, urlOf } from '../scope.ts';

/** What each strategy would have made of a history, cheapest first. */
export function Comparison({ of, question }: { of: Opened; question: object }) {
  const load = useAnswer<LearningBacktest>(urlOf({ user: of.user }, '/backtest'), {
    body: question,
    isHeld: true,
    isLong: true,
  });
  return (
    <Loaded load={load}>
      {({ results, best, miss_cost }) => (
        <>
          <Table
            name="strategies"
            rows={[
              ...results
                .toSorted((a, b) => a.cost - b.cost)
                .map(({ strategy, line, ...totals }) => ({
                  name: strategy === of.learning.strategy ? `${strategy} (in force)` : strategy,
                  medium_threshold: line.at(-1)?.medium_threshold,
                  ...totals,
                })),
              { name: 'best fixed line, in hindsight', ...best },
            ]}
            keyOf={({ name }) => name}
            columns={[
              ['Strategy', ({ name }) => name],
              ['Cost', ({ cost }) => number(cost)],
              ['False alarms', ({ false_alarms }) => number(false_alarms)],
              ['Misses', ({ misses }) => number(misses)],
              ['Alerts', ({ alerts }) => number(alerts)],
              ['Last alert line', ({ medium_threshold }) => number(medium_threshold)],
            ]}
          />
          <small>
            Counted against the file's outcomes, under the saved settings, with simulated reviewers
            who report those shares of the mistakes. A miss costs {count(miss_cost, 'false alarm')}.
            {of.learning.alerts_per_day === null &&
              ' A budget is compared once one has been saved.'}
          </small>
        </>
      )}
    </Loaded>
  );
}
