import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { clamp } from '../../../domain/shared/cuts.ts';
import { LEVELS, sameThresholds } from '../../../domain/thresholds/thresholds.ts';
import { send, url } from '../../api.ts';
import type { Event, Feedback } from '../../types.ts';
import { number, time, words } from '../../ui/format.ts';
import { Button, Field, useMay } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { Outcome, Tag } from '../../ui/parts.tsx';
import { cuts } from '../format.ts';
import { readSaved } from '../scope.ts';
import { Details, moveOf } from './details.tsx';
import { type Command, useShortcuts } from './shortcuts.ts';

/** The events beside the one that is open. A verdict opens the next, and leaves every row where it is. */
export function Queue({
  user,
  events,
  more,
}: {
  user: string;
  events: readonly Event[];
  more?: () => Promise<unknown>;
}) {
  const [place, setPlace] = useState(0);
  /** What was given here, or taken back, by the event's place; the latest last. */
  const [given, setGiven] = useState(new Map<number, Feedback | null>());
  const [notes, setNotes] = useState<Record<number, string>>({});
  const action = useAction();
  const may = useMay('write');
  const list = useRef<HTMLDivElement>(null);

  const feedbackAt = (at: number) => (given.has(at) ? given.get(at) : events[at]?.feedback) ?? null;
  const [event, feedback] = [events[place] as Event, feedbackAt(place)];
  const undone = feedback ? place : [...given].findLast(([, one]) => one)?.[0];
  const remember = (at: number, one: Feedback | null) =>
    setGiven(new Map([...[...given].filter(([other]) => other !== at), [at, one]]));

  useLayoutEffect(() => {
    const [box, row] = [list.current as HTMLElement, list.current?.children[place] as HTMLElement];
    box.scrollTop = clamp(
      box.scrollTop,
      row.offsetTop + row.offsetHeight - box.clientHeight,
      row.offsetTop,
    );
    if (place === events.length - 1) more?.().catch(() => {});
  }, [place]);

  const open = (at: number) => action.isBusy || setPlace(clamp(at, 0, events.length - 1));

  const give = (feedback_type: string, expected_level?: string) => () =>
    action.run(async () => {
      const body = {
        event_id: event.event_id,
        feedback_type,
        expected_level,
        notes: notes[place] || undefined,
      };
      const stored = await send<Feedback>('POST', url('feedback', { user_id: user }), body);
      remember(place, stored);
      const next = events.findIndex((_, at) => at > place && !feedbackAt(at));
      if (next >= 0) setPlace(next);
      return `Stored as ${words(stored.feedback_type)}. ${moveOf(stored)}`;
    });

  const undo = () =>
    action.run(async () => {
      const at = undone as number;
      const { event_id, adjustment } = feedbackAt(at) as Feedback;
      await send(
        'DELETE',
        url(`feedback/event/${encodeURIComponent(event_id)}`, { user_id: user, undo: true }),
      );
      remember(at, null);
      setPlace(at);
      const { value } = await readSaved({
        user,
        segment: Object.entries(adjustment.segment ?? {})[0],
      });
      return `Undone. The thresholds are ${sameThresholds(value, adjustment.before) ? 'as before, ' : 'now '}${cuts(value)}.`;
    });

  const isOpen = may && feedback === null;
  const verdicts: Command[] = [
    { key: 'c', text: 'Correct', run: isOpen && give('correct') },
    { key: 'f', text: 'False positive', run: isOpen && event.alert && give('false_positive') },
    { key: 'm', text: 'Missed threat', run: isOpen && !event.alert && give('missed_detection') },
  ];
  const back: Command = { key: 'u', text: 'Undo', run: may && undone !== undefined && undo };
  const levels = LEVELS.map(
    (level, i): Command => ({
      key: `${i + 1}`,
      text: level,
      run: isOpen && level !== event.risk_level && give('wrong_severity', level),
    }),
  );
  const focus = (selector: string) =>
    document.querySelector<HTMLElement>(selector)?.focus({ preventScroll: true });
  useShortcuts([
    ...verdicts,
    ...levels,
    back,
    { key: 'j', run: () => open(place + 1), repeats: true },
    { key: 'k', run: () => open(place - 1), repeats: true },
    { key: 'n', run: () => focus('[name=notes]') },
    { key: 'o', run: () => document.querySelector<HTMLElement>('.facts a')?.click() },
  ]);

  // The second click of a double click would judge the next event.
  const buttonOf = ({ key, text, run }: Command) => (
    <Button
      key={key}
      needs="write"
      aria-disabled={!run}
      aria-keyshortcuts={key}
      onClick={({ detail }) => detail < 2 && run && run()}
    >
      {text}
    </Button>
  );

  return (
    <div class="queue">
      <div
        class="events"
        ref={list}
        role="listbox"
        aria-label="Events"
        aria-activedescendant={`event-${place}`}
        tabIndex={0}
        onKeyDown={(press) => {
          const step = { ArrowDown: 1, ArrowUp: -1 }[press.key];
          if (step === undefined) return;
          press.preventDefault();
          open(place + step);
        }}
      >
        {events.map(({ event_id, risk_score, risk_level, camera_id, occurred_at, review }, at) => (
          // biome-ignore lint/a11y: The list holds the focus and takes the keys.
          <div
            key={event_id}
            id={`event-${at}`}
            role="option"
            aria-selected={at === place}
            onClick={() => open(at)}
          >
            <b>{number(risk_score)}</b>
            <span>
              <Tag tone={risk_level}>{risk_level}</Tag>
            </span>
            <span>
              {camera_id ?? event_id} <small>{time(occurred_at)}</small>
            </span>
            <span>
              {feedbackAt(at)
                ? `✓ ${words(feedbackAt(at)?.feedback_type ?? '')}`
                : review && <Tag tone="user">audit</Tag>}
            </span>
          </div>
        ))}
      </div>
      <div class="stack">
        <Details event={event} feedback={feedback} />
        <div class="row">{verdicts.map(buttonOf)}</div>
        <fieldset class="row">
          <legend>Wrong severity; it should be</legend>
          {levels.map(buttonOf)}
        </fieldset>
        <Field
          label="Notes, sent with the verdict"
          name="notes"
          disabled={!isOpen}
          value={notes[place] ?? ''}
          onInput={({ currentTarget }) => setNotes({ ...notes, [place]: currentTarget.value })}
          onKeyDown={({ key }) => ['Enter', 'Escape'].includes(key) && focus('.events')}
        />
        <div class="row spread">
          {buttonOf(back)}
          <small>
            <kbd>j</kbd> next, <kbd>k</kbd> previous, <kbd>n</kbd> notes, <kbd>o</kbd> link
          </small>
        </div>
        <Outcome steady of={action} />
      </div>
    </div>
  );
}
