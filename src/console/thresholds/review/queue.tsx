import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { clamp } from '../../../domain/shared/cuts.ts';
import { count } from '../../../domain/shared/wording.ts';
import { truthAbout } from '../../../domain/thresholds/feedback.ts';
import { LEVELS } from '../../../domain/thresholds/thresholds.ts';
import { useMay } from '../../data/access.ts';
import type { Event } from '../../types.ts';
import { confirmed } from '../../ui/confirm.tsx';
import { words } from '../../ui/format.ts';
import { Button, Field } from '../../ui/forms.tsx';
import { Warnings } from '../../ui/parts.tsx';
import { useWording } from '../../ui/terms.ts';
import { Details, moveOf } from './details.tsx';
import { EventList } from './list.tsx';
import type { Result, Verdict } from './outbox.ts';
import { Picture, pictureOf } from './picture.tsx';
import { type Command, useShortcuts } from './shortcuts.ts';
import { useVerdicts } from './verdicts.ts';
import { visitsIn } from './visits.ts';

/**
 * Two reviewers who go down one list keep meeting at the same event. One who has come second so many
 * `times` in a row leaps ahead, by a random number of events so that both do not land together again.
 */
const MEETING = { times: 2, leastLeap: 5, mostLeap: 15 };

/** The events beside the one that is open. A verdict opens the next at once, and leaves every row where it is. */
export function Queue(props: {
  user: string;
  events: readonly Event[];
  /** The end of the list is near. */
  onEnd?: () => unknown;
  /** For once all have a verdict. */
  next?: ComponentChildren;
}) {
  const visits = visitsIn(props.events);
  const [openId, setOpenId] = useState<Event['event_id']>();
  const [notes, setNotes] = useState(new Map<Event['event_id'], string>());
  const [said, setSaid] = useState('');
  const [warnings, setWarnings] = useState<string[]>([]);
  const meetings = useRef(0);
  const [may, worded] = [useMay('write'), useWording()];

  const verdicts = useVerdicts(props.user, ({ job, feedback, refusal }: Result) => {
    if (job.verdict) meetings.current = refusal && feedback ? meetings.current + 1 : 0;
    if (feedback?.warnings) setWarnings(feedback.warnings);
    const done = feedback
      ? `Stored as ${words(feedback.feedback_type)}. ${moveOf(feedback)}`
      : 'Undone, with any move that it made.';
    setSaid(`${job.event_id}: ${refusal ? worded(refusal) : done}`);
  });
  const isLeft = visits.map((visit) => !visit.some(verdicts.standingOf));
  const event =
    props.events.find(({ event_id }) => event_id === openId) ??
    (visits[Math.max(0, isLeft.indexOf(true))]?.[0] as Event);
  const place = visits.findIndex((visit) => visit.includes(event));
  const standing = verdicts.standingOf(event);

  const open = (one: Event | undefined) => one && setOpenId(one.event_id);
  const step = (by: number) => open(visits[clamp(place + by, 0, visits.length - 1)]?.[0]);
  // It is pinned, so that only the reviewer puts another event on show.
  useLayoutEffect(() => void open(event), []);
  useLayoutEffect(() => void (place >= visits.length - 3 && props.onEnd?.()), [place]);

  /** Those after the open one first, and then those that were passed over. */
  const ahead = [...visits.keys()]
    .filter((at) => isLeft[at] && at !== place)
    .sort((a, b) => Number(a < place) - Number(b < place))
    .flatMap((at) => visits[at]?.[0] ?? []);

  function goOn(): void {
    const { times, leastLeap, mostLeap } = MEETING;
    const isCrowded = meetings.current >= times;
    if (isCrowded) meetings.current = 0;
    const leap = isCrowded ? leastLeap + Math.floor(Math.random() * (mostLeap - leastLeap)) : 0;
    open(ahead[Math.min(leap, ahead.length - 1)]);
  }

  const give = (feedback_type: Verdict['feedback_type'], expected_level?: string) => () => {
    const note = notes.get(event.event_id) || undefined;
    verdicts.give(event, { feedback_type, expected_level, notes: note });
    goOn();
  };

  const undoable = standing?.isOwn ? event : verdicts.latestOwn();
  function undo(): void {
    const own = undoable && verdicts.standingOf(undoable);
    if (!own) return;
    verdicts.undo(undoable, own);
    open(undoable);
  }
  async function undoOther(): Promise<void> {
    const details = `It is ${words(standing?.type ?? '')}, by ${standing?.stored?.actor}.`;
    if (standing && (await confirmed(`Undo the verdict on ${event.event_id}?`, details, 'Undo it')))
      verdicts.undo(event, standing);
  }

  // Someone else's verdict may have been undone since, so it is the service that turns a second away.
  const isOpen = may && !standing?.isOwn;
  // The question is the same for every event, and each answer keeps its place. Its name and key vary.
  const choices = [true, false].map((threat): Command => {
    const type = truthAbout({ alert: event.alert, threat });
    const text = threat ? 'Threat' : 'No threat';
    return { key: type.charAt(0), text, note: words(type), run: isOpen && give(type) };
  });
  const back: Command = { key: 'u', text: 'Undo', run: may && undoable !== undefined && undo };
  const levels = LEVELS.map(
    (level, i): Command => ({
      key: `${i + 1}`,
      text: level,
      run: isOpen && level !== event.risk_level && give('wrong_severity', level),
    }),
  );
  const focus = (selector: string) =>
    document.querySelector<HTMLElement>(selector)?.focus({ preventScroll: true });
  const unfit = (key: string): Command => ({
    key,
    run: () =>
      setSaid(
        may
          ? `${event.event_id}: “${key}” does not apply to this event.`
          : 'Verdicts take a key with the role write.',
      ),
  });
  useShortcuts([
    ...[...choices, ...levels].filter(({ run }) => run),
    ...[...'cfm1234'].map(unfit),
    back,
    { key: 'j', run: () => step(1), repeats: true },
    { key: 'k', run: () => step(-1), repeats: true },
    { key: 'n', run: () => focus('[name=notes]') },
    { key: 'o', run: () => document.querySelector<HTMLElement>('.facts a')?.click() },
  ]);

  const buttonOf = ({ key, text, note, run }: Command) => (
    <Button
      key={text}
      repeats
      needs="write"
      aria-disabled={!run}
      aria-keyshortcuts={key}
      onClick={run || (() => {})}
    >
      {text} {note && <small>{note}</small>}
    </Button>
  );
  const left = isLeft.filter(Boolean).length;

  return (
    <div class="queue">
      <div class="stack judged">
        {props.events.some(pictureOf) && <Picture event={event} next={ahead[0]} />}
        <Details event={event} visit={visits[place] ?? [event]} standing={standing} onOpen={open}>
          {standing && !standing.isOwn && (
            <Button class="quiet" needs="write" onClick={undoOther}>
              Undo this verdict
            </Button>
          )}
        </Details>
        <div class="verdicts">{[...choices, back].map(buttonOf)}</div>
        <p role="status" class="said">
          {said}
        </p>
        {left === 0 && props.next}
        <fieldset class="row">
          <legend>Wrong severity; it should be</legend>
          {levels.map(buttonOf)}
        </fieldset>
        <Field
          label="Notes, sent with the verdict"
          name="notes"
          maxLength={10_000}
          disabled={!may || standing !== undefined}
          value={notes.get(event.event_id) ?? ''}
          onInput={({ currentTarget }) =>
            setNotes(new Map(notes).set(event.event_id, currentTarget.value))
          }
          onKeyDown={({ key }) => ['Enter', 'Escape'].includes(key) && focus('.events')}
        />
        <Warnings of={warnings} />
      </div>
      <div class="stack">
        <EventList
          visits={visits}
          place={place}
          standingOf={verdicts.standingOf}
          onOpen={open}
          onStep={step}
        />
        <div class="row spread">
          <small>
            {left > 0
              ? `${count(left, 'event')} here without a verdict`
              : 'All of these have a verdict.'}
          </small>
          <small class="keys">
            <kbd>j</kbd> next, <kbd>k</kbd> previous, <kbd>n</kbd> notes, <kbd>o</kbd> link
          </small>
        </div>
      </div>
    </div>
  );
}
