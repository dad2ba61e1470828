import type { Thresholds } from '../../domain/thresholds/thresholds.ts';
import { url } from '../data/api.ts';
import { useAnswer, useSettled } from '../data/load.ts';
import type { Preview } from '../types.ts';
import { change, number } from '../ui/format.ts';
import { type Basis, Figure, Loaded, Warnings } from '../ui/parts.tsx';
import { period } from './period.tsx';
import { type Scope, selectionOf } from './scope.ts';

const EFFECTS: readonly [string, Basis, (of: Preview['current']) => number | undefined][] = [
  ['Alerts', 'counted', ({ alerts }) => alerts],
  ['False alarms', 'reported', ({ reported }) => reported.false_alarms],
  ['Misses', 'reported', ({ reported }) => reported.misses],
  ['All false alarms', 'estimated', ({ estimated }) => estimated.false_alarms?.value],
  ['All misses', 'estimated', ({ estimated }) => estimated.misses?.value],
];

/** What some thresholds would have made of the period's events. The labels stay while the figures load. */
export function Effects(props: { scope: Scope; proposal: Partial<Thresholds> | undefined }) {
  const body = useSettled(props.proposal);
  const target = url('calibration/preview', { ...selectionOf(props.scope), from: period().from });
  const load = useAnswer<Preview & { warnings?: string[] }>(body && target, { body });
  if (load.error) return <Loaded load={load}>{() => null}</Loaded>;

  const { current, proposed, warnings = [] } = load.data ?? {};
  const { reason } = proposed?.estimated ?? {};
  return (
    <>
      <h3>What these lines would have made of the events {period().text}</h3>
      <dl class="figures" aria-busy={!proposed}>
        {EFFECTS.map(([label, basis, countIn]) => {
          const [was, is] = [current && countIn(current), proposed && countIn(proposed)];
          return (
            <Figure key={label} label={label} basis={basis} note={change(was, is)}>
              {proposed ? (is === undefined ? 'unknown' : number(is)) : '…'}
            </Figure>
          );
        })}
      </dl>
      <Warnings of={reason ? [...warnings, reason] : warnings} />
    </>
  );
}
