import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { clamp } from '../../../domain/shared/cuts.ts';
import { LEVELS } from '../../../domain/thresholds/thresholds.ts';
import { useMay } from '../../data/access.ts';
import type { Event, Feedback } from '../../types.ts';
import { number, time, words } from '../../ui/format.ts';
import { Button, Field } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { Outcome, Tag } from '../../ui/parts.tsx';
import { Details, moveOf } from './details.tsx';
import { type Command, useShortcuts } from './shortcuts.ts';
import { useVerdicts } from './verdicts.ts';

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
  const verdicts = useVerdicts(user);
  const [notes, setNotes] = useState<Record<number, string>>({});
  const action = useAction();
  const may = useMay('write');
  const list = useRef<HTMLDivElement>(null);

  const event = events[place] as Event;
  const feedback = verdicts.feedbackOf(event);
  const undoable = feedback ? event : events.find(({ event_id }) => event_id === verdicts.latest());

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
      const stored = await verdicts.give(event, {
        feedback_type,
        expected_level,
        notes: notes[place] || undefined,
      });
      const next = events.findIndex((other, at) => at > place && !verdicts.feedbackOf(other));
      if (next >= 0) setPlace(next);
      return `Stored as ${words(stored.feedback_type)}. ${moveOf(stored)}`;
    });

  // An undo that comes before its verdict's answer waits for it.
  const [isUndoDue, setIsUndoDue] = useState(false);
  useLayoutEffect(() => {
    if (!isUndoDue || action.isBusy) return;
    setIsUndoDue(false);
    if (undoable === undefined) return;
    setPlace(events.indexOf(undoable));
    action.run(() => verdicts.undo(undoable));
  }, [isUndoDue, action.isBusy]);

  const isOpen = may && feedback === null;
  const choices: Command[] = [
    { key: 'c', text: 'Correct', run: isOpen && give('correct') },
    { key: 'f', text: 'False positive', run: isOpen && event.alert && give('false_positive') },
    { key: 'm', text: 'Missed threat', run: isOpen && !event.alert && give('missed_detection') },
  ];
  const back: Command = {
    key: 'u',
    text: 'Undo',
    run: may && (action.isBusy || undoable !== undefined) && (() => setIsUndoDue(true)),
  };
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
    ...choices,
    ...levels,
    back,
    { key: 'j', run: () => open(place + 1), repeats: true },
    { key: 'k', run: () => open(place - 1), repeats: true },
    { key: 'n', run: () => focus('[name=notes]') },
    { key: 'o', run: () => document.querySelector<HTMLElement>('.facts a')?.click() },
  ]);

  const buttonOf = ({ key, text, run }: Command) => (
    <Button
      key={key}
      needs="write"
      aria-disabled={!run}
      aria-keyshortcuts={key}
      onClick={run || (() => {})}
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
        {events.map((one, at) => (
          <Row
            key={one.event_id}
            at={at}
            event={one}
            feedback={verdicts.feedbackOf(one)}
            isOpen={at === place}
            onOpen={() => open(at)}
          />
        ))}
      </div>
      <div class="stack">
        <Details event={event} feedback={feedback} />
        <div class="row">{choices.map(buttonOf)}</div>
        <fieldset class="row">
          <legend>Wrong severity; it should be</legend>
          {levels.map(buttonOf)}
        </fieldset>
        <Field
          label="Notes, sent with the verdict"
          name="notes"
          disabled={!isOpen}
          readOnly={action.isBusy}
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
        <Outcome of={action} />
      </div>
    </div>
  );
}

function Row(props: {
  at: number;
  event: Event;
  feedback: Feedback | null;
  isOpen: boolean;
  onOpen: () => void;
}) {
  const { event_id, risk_score, risk_level, camera_id, occurred_at, review } = props.event;
  return (
    // biome-ignore lint/a11y: The list holds the focus and takes the keys.
    <div id={`event-${props.at}`} role="option" aria-selected={props.isOpen} onClick={props.onOpen}>
      <b>{number(risk_score)}</b>
      <span>
        <Tag tone={risk_level}>{risk_level}</Tag>
      </span>
      <span>
        {camera_id ?? event_id} <small>{time(occurred_at)}</small>
      </span>
      <span>
        {props.feedback
          ? `✓ ${words(props.feedback.feedback_type)}`
          : review && <Tag tone="user">audit</Tag>}
      </span>
    </div>
  );
}
