import type { ComponentChildren } from 'preact';
import { sameThresholds } from '../../../domain/thresholds/thresholds.ts';
import type { Event, Feedback } from '../../types.ts';
import { cuts, number, time, words } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { Tag } from '../../ui/parts.tsx';
import { useWording } from '../../ui/terms.ts';
import { segmentText } from '../terms.ts';
import { pictureOf } from './picture.tsx';
import type { Standing } from './verdicts.ts';
import type { Visit } from './visits.ts';

export function moveOf({ adjustment: { before, after, segment } }: Feedback): string {
  const whose = segment ? `Thresholds of ${segmentText(segment)}` : 'Thresholds';
  return sameThresholds(before, after)
    ? `${whose} stay at ${cuts(after)}.`
    : `${whose} ${cuts(before)} → ${cuts(after)}.`;
}

type Fact = readonly [name: string, text: string];

/** Each value within, by its path. */
function factsIn(value: unknown, path = ''): Fact[] {
  if (value === null || typeof value !== 'object') return [[path, `${value}`]];
  return Object.entries(value).flatMap(([name, inner]) =>
    factsIn(inner, path ? `${path}.${name}` : name),
  );
}

/** The page itself never fetches it, and does not tell the other site where the click came from. */
function linked(text: string) {
  if (!/^https?:\/\/\S+$/i.test(text) || !URL.canParse(text)) return text;
  return (
    <a href={text} target="_blank" rel="noopener noreferrer">
      {text}
    </a>
  );
}

export function Details(props: {
  event: Event;
  visit: Visit;
  standing: Standing | undefined;
  onOpen: (event: Event) => void;
  /** Follow the verdict. */
  children: ComponentChildren;
}) {
  const { event, visit, standing } = props;
  const { event_id, risk_score, risk_level, occurred_at, segment, metadata } = event;
  const feedback = standing?.stored;
  const worded = useWording();
  const { image_url, ...others } = { ...feedback?.metadata, ...metadata };
  const isWithheld = image_url !== undefined && pictureOf(event) === undefined;
  const facts = Object.entries({
    'Muted by': event.muted_by,
    'Repeat of': event.repeat_of,
    Move: feedback && `${moveOf(feedback)} ${worded(feedback.adjustment.reason)}`,
    Notes: feedback?.notes ?? undefined,
    Picture: isWithheld ? 'It shows here once its origin is in IMAGE_ORIGINS.' : undefined,
  }).flatMap(([name, text]): Fact[] => (text === undefined ? [] : [[name, `${text}`]]));
  const rowsOf = (some: Fact[], show = (text: string): ReturnType<typeof linked> => text) =>
    some.map(([name, text]) => (
      <div key={name}>
        <dt>{name}</dt>
        <dd>{show(text)}</dd>
      </div>
    ));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: It scrolls, so the keyboard must reach it.
    <section class="facts" aria-label="The open event" tabIndex={0}>
      <p>
        <b>
          {number(risk_score)}, {risk_level}, {event.alert ? 'an alert' : 'no alert'}
        </b>{' '}
        <span class="whole">{time(occurred_at)}</span>{' '}
        {event.review && <Tag tone="user">audit</Tag>}
      </p>
      {standing && (
        <p>
          Verdict: {words(standing.type)}
          {feedback?.expected_level && ` (${feedback.expected_level})`},{' '}
          {feedback ? `by ${feedback.actor}` : 'on its way'} {props.children}
        </p>
      )}
      {visit.length > 1 && (
        <fieldset class="row visit" aria-label="The alert and its repeats">
          {visit.map((one, i) => (
            <Button
              key={one.event_id}
              class="quiet"
              aria-pressed={one === event}
              onClick={() => props.onOpen(one)}
            >
              {one.repeat_of === undefined ? 'first' : `repeat ${i || ''}`} (
              {number(one.risk_score)})
            </Button>
          ))}
        </fieldset>
      )}
      <dl>
        {rowsOf([...factsIn(segment), ['Event', `${event_id}`], ...facts])}
        {rowsOf(factsIn(isWithheld ? { image_url, ...others } : others), linked)}
      </dl>
    </section>
  );
}
