import { useLayoutEffect, useRef } from 'preact/hooks';
import { clamp } from '../../../domain/shared/cuts.ts';
import { count } from '../../../domain/shared/wording.ts';
import type { Event } from '../../types.ts';
import { number, time, words } from '../../ui/format.ts';
import { Tag } from '../../ui/parts.tsx';
import type { Standing } from './verdicts.ts';
import type { Visit } from './visits.ts';

/** A row for each visit. The one at `place` is open, and is kept in sight. */
export function EventList(props: {
  visits: readonly Visit[];
  place: number;
  standingOf: (event: Event) => Standing | undefined;
  onOpen: (event: Event) => void;
  onStep: (by: number) => void;
}) {
  const { visits, place } = props;
  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const [box, row] = [list.current as HTMLElement, list.current?.children[place] as HTMLElement];
    box.scrollTop = clamp(
      box.scrollTop,
      row.offsetTop + row.offsetHeight - box.clientHeight,
      row.offsetTop,
    );
  }, [place]);

  function rowOf(visit: Visit, at: number) {
    const [first, ...repeats] = visit;
    const { event_id, risk_score, risk_level, camera_id, occurred_at, review, muted_by } = first;
    const standing = visit.map(props.standingOf).find(Boolean);
    return (
      // biome-ignore lint/a11y: The list holds the focus and takes the keys.
      <div
        key={event_id}
        id={`event-${at}`}
        role="option"
        aria-selected={at === place}
        onClick={() => props.onOpen(first)}
      >
        <b>{number(risk_score)}</b>
        <span>
          <Tag tone={risk_level}>{risk_level}</Tag>
        </span>
        <span class="which">
          <span>{camera_id ?? event_id}</span>
          <small>
            {time(occurred_at)}
            {muted_by !== undefined && ', muted'}
          </small>
        </span>
        <small>
          {standing
            ? `${standing.stored ? '✓' : '…'} ${words(standing.type)}`
            : review && <Tag tone="user">audit</Tag>}
          {!standing && repeats.length > 0 && `+${count(repeats.length, 'repeat')}`}
        </small>
      </div>
    );
  }

  return (
    <div
      class="events"
      ref={list}
      role="listbox"
      aria-label="Events"
      aria-activedescendant={`event-${place}`}
      tabIndex={0}
      onKeyDown={(press) => {
        const by = { ArrowDown: 1, ArrowUp: -1 }[press.key];
        if (by === undefined) return;
        press.preventDefault();
        props.onStep(by);
      }}
    >
      {visits.map(rowOf)}
    </div>
  );
}
