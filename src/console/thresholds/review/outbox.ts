import { useEffect, useState } from 'preact/hooks';
import { type ApiError, exchange, get, hasStatus, isOutage, url } from '../../data/api.ts';
import { refreshSoon } from '../../data/refresh.ts';
import type { Event, Feedback } from '../../types.ts';
import { words } from '../../ui/format.ts';
import { keep, takeOver } from './handover.ts';

/**
 * Verdicts on their way to the service. They go one at a time, in the order given, and wait out an
 * outage, a change of view, a reload and the tab's end. One leaves only by being stored, or with a word
 * on why not.
 */

export interface Verdict {
  readonly feedback_type: Feedback['feedback_type'];
  readonly expected_level?: string;
  readonly notes?: string;
}

export interface Job {
  /** The name of the key under which it was given. */
  readonly actor: string;
  readonly user: string;
  readonly event_id: Event['event_id'];
  /** The event's, which tells it from a later one with the same id. */
  readonly created_at: string;
  /** Without one, it is an undo. */
  readonly verdict?: Verdict;
  /** The `stampOf` the feedback to undo. It is filled in later if that is still ahead in the line. */
  undoes?: string;
  /** Whether an earlier try may have reached the service. */
  wasTried?: boolean;
}

export interface Result {
  readonly job: Job;
  /** What the event has now, if that is known. */
  readonly feedback?: (Feedback & { readonly warnings?: string[] }) | null;
  /** Why the job was not done. */
  readonly refusal?: string;
}

const REFUSALS = 'refusals';
const RETRY_MS = 2000;

const state: {
  jobs: Job[];
  /** Those that the reviewer has not been told of beside the event. */
  refusals: string[];
  /** Why the first job is waiting. */
  trouble?: string;
} = { jobs: [], refusals: JSON.parse(sessionStorage.getItem(REFUSALS) ?? '[]') };

/** The name of the key in use. Nothing is sent while nobody is signed in. */
let actor: string | undefined;
let isSending = false;
/** Whether the jobs now in line have had to wait, so that their events may be gone. */
let areLate = false;
const watchers = new Set<() => void>();

/** Returns whether it has told the reviewer. */
let hear: ((result: Result) => boolean) | undefined;

function changed(): void {
  state.jobs = keep(state.jobs);
  if (state.jobs.length === 0) [state.trouble, areLate] = [undefined, false];
  sessionStorage.setItem(REFUSALS, JSON.stringify(state.refusals));
  for (const watcher of watchers) watcher();
}

/** An id alone could come again, on a later feedback. */
export function stampOf({ id, created_at }: Feedback): string {
  return `${id} ${created_at}`;
}

export function useOutbox(onResult?: typeof hear): Readonly<typeof state> {
  const [, setTurn] = useState({});
  if (onResult) hear = onResult;
  useEffect(() => {
    const show = () => setTurn({});
    watchers.add(show);
    return () => {
      watchers.delete(show);
      if (onResult) hear = undefined;
    };
  }, []);
  return state;
}

export function sendAs(name: string | undefined): void {
  actor = name;
  resume();
}

/** Takes on what other pages have left, and shows them that this one is still at work. */
function resume(): void {
  const left = actor === undefined ? [] : takeOver<Job>(actor);
  state.jobs.push(...left);
  areLate ||= left.length > 0;
  if (state.jobs.length > 0) changed();
  send();
}
setInterval(resume, RETRY_MS);

export function enqueue(job: Job): void {
  state.jobs.push(job);
  changed();
  send();
}

export function waiting(): number {
  return state.jobs.length;
}

export function discardWaiting(): void {
  state.jobs = [];
  changed();
}

export function dismissRefusals(): void {
  state.refusals = [];
  changed();
}

/** Resolves once nothing is waiting, and rejects if that has to wait for the service. */
export function sent(): Promise<void> {
  return new Promise((resolve, reject) => {
    function check(): void {
      if (state.jobs.length > 0 && state.trouble === undefined) return;
      watchers.delete(check);
      if (state.trouble === undefined) resolve();
      else reject(new Error('Not done: some verdicts are not stored yet.'));
    }
    watchers.add(check);
    check();
  });
}

async function send(): Promise<void> {
  if (isSending) return;
  isSending = true;
  for (let [job] = state.jobs; job && actor !== undefined; [job] = state.jobs) {
    if (job.actor !== actor) {
      finish({ job, refusal: `It was given under the key ${job.actor}, and this is another.` });
      continue;
    }
    const { wasTried = false } = job;
    job.wasTried = true;
    try {
      finish(await (job.verdict ? give : undo)(job, wasTried));
    } catch (error) {
      if (error instanceof NotDue) continue;
      const { status, message } = error as ApiError;
      if (isOutage(error) || status >= 500 || status === 401) {
        // It may have been given up meanwhile.
        if (state.jobs.includes(job)) [state.trouble, areLate] = [message, true];
        changed();
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      } else finish({ job, refusal: message });
    }
  }
  isSending = false;
}

function finish(result: Result): void {
  const { job, feedback, refusal } = result;
  state.jobs = state.jobs.filter((other) => other !== job);
  state.trouble = undefined;
  const next = state.jobs.find(
    ({ user, event_id }) => user === job.user && event_id === job.event_id,
  );
  if (job.verdict && next && !next.verdict && !next.undoes) {
    // Only one's own verdict is undone. If that was not stored, there is nothing to do.
    if (feedback && !refusal) next.undoes = stampOf(feedback);
    else state.jobs = state.jobs.filter((other) => other !== next);
  }
  if (!hear?.(result) && refusal) state.refusals.push(`Event ${job.event_id}: ${refusal}`);
  changed();
  refreshSoon();
}

const urlOf = (path: string, { user, event_id }: Job, undo?: true) =>
  url(`${path}/${encodeURIComponent(event_id)}`, { user_id: user, undo });

class NotDue extends Error {}

/** Comes right before each write. Meanwhile the job may have been given up or taken over, or the key changed. */
function checkDue(job: Job): void {
  changed();
  if (!state.jobs.includes(job) || job.actor !== actor) throw new NotDue();
}

async function give(job: Job, wasTried: boolean): Promise<Result> {
  const { user, event_id, verdict } = job;
  if (areLate && (await get<Event>(urlOf('events', job))).created_at !== job.created_at)
    return { job, refusal: 'It has been deleted, and another event has its id now.' };
  // On a second try, the same verdict by the same key is taken for the first try's.
  const target = url('feedback', { user_id: user, duplicates: wasTried ? 'skip' : undefined });
  checkDue(job);
  try {
    const { value } = await exchange<Feedback>('POST', target, { event_id, ...verdict });
    return {
      job,
      feedback: value,
      refusal: value.actor === job.actor ? undefined : judgedAlready(value),
    };
  } catch (error) {
    if (!hasStatus(error, 409)) throw error;
    // It was refused, so a verdict that a further try finds is not its own.
    job.wasTried = wasTried;
    const { feedback } = await get<Event>(urlOf('events', job));
    if (feedback === null) return give(job, wasTried);
    return { job, feedback, refusal: judgedAlready(feedback) };
  }
}

function judgedAlready({ feedback_type, actor }: Feedback): string {
  return `It has a verdict already, which stands: ${words(feedback_type)}, by ${actor}.`;
}

async function undo(job: Job, wasTried: boolean): Promise<Result> {
  const { feedback } = await get<Event>(urlOf('events', job));
  if (feedback && stampOf(feedback) === job.undoes) {
    checkDue(job);
    await exchange('DELETE', urlOf('feedback/event', job, true));
    return { job, feedback: null };
  }
  if (feedback === null && wasTried) return { job, feedback };
  return { job, feedback, refusal: 'Not undone: someone else has changed this verdict meanwhile.' };
}
