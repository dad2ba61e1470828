import { useContext, useRef, useState } from 'preact/hooks';
import { AccessContext } from '../../data/access.ts';
import { url } from '../../data/api.ts';
import { useAnswer } from '../../data/load.ts';
import type { Event, Feedback, Page } from '../../types.ts';
import { enqueue, type Result, stampOf, useOutbox, type Verdict } from './outbox.ts';

/** How many of the latest verdicts are watched, to learn what other reviewers have judged. */
const WATCHED = 200;

/** An event's verdict, which may still be on its way. */
export interface Standing {
  readonly type: Verdict['feedback_type'];
  readonly stored?: Feedback;
  readonly isOwn: boolean;
}

/** The verdicts on a list of events, which is itself not read again: one's own, and other reviewers'. */
export function useVerdicts(user: string, onResult: (result: Result) => void) {
  const latest = useAnswer<Page<Feedback>>(url('feedback', { user_id: user, limit: WATCHED }));
  const { actor } = useContext(AccessContext);
  const [heard] = useState(() => new Map<string, Feedback>());
  /** By their stamps, since an answer from before an undo may still come. */
  const [gone] = useState(() => new Set<string>());
  const [own] = useState(() => new Set<string>());
  /** The events judged here, the latest last. */
  const given = useRef<Event[]>([]);

  function hear(feedback: Feedback): void {
    const known = heard.get(`${feedback.event_id}`);
    if (!known || known.created_at <= feedback.created_at)
      heard.set(`${feedback.event_id}`, feedback);
  }
  const listed = useRef<readonly Feedback[]>([]);
  if (latest.data && latest.data.items !== listed.current) {
    const { items, next_cursor } = latest.data;
    const [stamps, oldest] = [items.map(stampOf), (next_cursor && items.at(-1)?.id) || 0];
    // One that has left the list, and not by its far end, has been undone.
    for (const one of listed.current)
      if (one.id > oldest && !stamps.includes(stampOf(one))) gone.add(stampOf(one));
    items.forEach(hear);
    listed.current = items;
  }

  const { jobs } = useOutbox((result) => {
    const { job, feedback, refusal } = result;
    if (job.user !== user) return false;
    if (feedback) hear(feedback);
    if (feedback && !refusal) own.add(stampOf(feedback));
    if (job.undoes && feedback !== undefined) gone.add(job.undoes);
    onResult(result);
    // Another reviewer's verdict shows in the list. Any other refusal must stay until it is read.
    return feedback !== undefined;
  });

  function standingOf({ event_id, feedback }: Event): Standing | undefined {
    const job = jobs.findLast((one) => one.user === user && one.event_id === event_id);
    if (job) return job.verdict && { type: job.verdict.feedback_type, isOwn: true };
    const stored = heard.get(`${event_id}`) ?? feedback;
    if (stored === null || gone.has(stampOf(stored))) return undefined;
    return { type: stored.feedback_type, stored, isOwn: own.has(stampOf(stored)) };
  }

  const jobOn = ({ event_id, created_at }: Event) => ({ actor, user, event_id, created_at });
  return {
    standingOf,
    latestOwn: (): Event | undefined => given.current.findLast((one) => standingOf(one)?.isOwn),
    give(event: Event, verdict: Verdict): void {
      given.current.push(event);
      enqueue({ ...jobOn(event), verdict });
    },
    undo(event: Event, { stored }: Standing): void {
      enqueue({ ...jobOn(event), undoes: stored && stampOf(stored) });
    },
  };
}
