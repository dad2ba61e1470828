import { useRef, useState } from 'preact/hooks';
import { sameThresholds } from '../../../domain/thresholds/thresholds.ts';
import { get, send, url } from '../../api.ts';
import type { Event, Feedback } from '../../types.ts';
import { confirmed } from '../../ui/confirm.tsx';
import { cuts, words } from '../../ui/format.ts';
import { readSaved } from '../scope.ts';

/** Gives and undoes the verdicts on some events, which others may be reviewing too. */
export function useVerdicts(user: string) {
  /** What has become known since the events were read. */
  const [known, setKnown] = useState(new Map<Event['event_id'], Feedback | null>());
  /** Those given here, the latest last. */
  const own = useRef<Feedback[]>([]);
  const urlOf = (path: string, { event_id }: Event, undo?: true) =>
    url(`${path}/${encodeURIComponent(event_id)}`, { user_id: user, undo });
  const remember = ({ event_id }: Event, feedback: Feedback | null) =>
    setKnown((before) => new Map(before).set(event_id, feedback));
  const feedbackOf = ({ event_id, feedback }: Event) =>
    (known.has(event_id) ? known.get(event_id) : feedback) ?? null;

  async function readAgain(event: Event): Promise<Feedback | null> {
    const { feedback } = await get<Event>(urlOf('events', event));
    remember(event, feedback);
    return feedback;
  }

  return {
    feedbackOf,
    latest: () => own.current.at(-1)?.event_id,

    async give(event: Event, verdict: object): Promise<Feedback> {
      try {
        const stored = await send<Feedback>('POST', url('feedback', { user_id: user }), {
          event_id: event.event_id,
          ...verdict,
        });
        own.current.push(stored);
        remember(event, stored);
        return stored;
      } catch (error) {
        // It may be stored although the answer was lost, so the one before it must not be undone in its place.
        own.current = [];
        const found = await readAgain(event).catch(() => null);
        throw found
          ? new Error(
              `This event has a verdict already: ${words(found.feedback_type)}, by ${found.actor}.`,
            )
          : error;
      }
    },

    async undo(event: Event): Promise<string | undefined> {
      const seen = feedbackOf(event);
      const isOwn = own.current.some(({ id }) => id === seen?.id);
      if (
        seen &&
        !isOwn &&
        !(await confirmed(
          `Undo the verdict on ${event.event_id}?`,
          `It is ${words(seen.feedback_type)}, by ${seen.actor}.`,
          'Undo it',
        ))
      )
        return undefined;
      const stored = await readAgain(event);
      if (stored && stored.id === seen?.id)
        await send('DELETE', urlOf('feedback/event', event, true));
      own.current = own.current.filter(({ id }) => id !== seen?.id);
      if (!stored || stored.id !== seen?.id)
        throw new Error('Not undone: someone else has changed this verdict meanwhile.');
      remember(event, null);
      const { before, segment = {} } = stored.adjustment;
      const { value } = await readSaved({ user, segment: Object.entries(segment)[0] });
      return `Undone on ${event.event_id}. The thresholds are ${sameThresholds(value, before) ? 'as before,' : 'now'} ${cuts(value)}.`;
    },
  };
}
