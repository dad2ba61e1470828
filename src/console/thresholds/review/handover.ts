/**
 * Keeps a page's waiting verdicts where all tabs can read them, so that they outlast it. They belong to
 * one page at a time. Another takes them over once that page has closed, or has fallen silent.
 */

/** One origin may hold several services, each under its own path. */
const PREFIX = `outbox ${location.pathname} `;
const OWN = PREFIX + Math.random();

/** A phone may end a tab without a word. So a page calls `keep` more often than this while verdicts wait. */
const SILENT_MS = 10_000;

interface Given {
  readonly actor: string;
}

interface Entry<Job> {
  /** Emptied by a page that takes them, which tells their owner so if it wakes again. */
  readonly jobs: readonly Job[];
  /** When the owner last wrote. Null if it has closed. */
  readonly at: number | null;
}

let kept: readonly Given[] = [];

function read<Job>(name: string): Entry<Job> | null {
  return JSON.parse(localStorage.getItem(name) ?? 'null');
}

function write(name: string, entry?: Entry<Given>): void {
  try {
    if (entry) localStorage.setItem(name, JSON.stringify(entry));
    else localStorage.removeItem(name);
  } catch {
    // The storage is full, so they last only as long as the page. An older copy must not be sent.
    localStorage.removeItem(name);
  }
}

/** Returns those that are still this page's. While it slept, another may have taken some. */
export function keep<Job extends Given>(given: readonly Job[], isClosing = false): Job[] {
  const taken = read(OWN)?.jobs.length === 0 ? kept : [];
  const jobs = given.filter((job) => !taken.includes(job));
  write(OWN, jobs.length > 0 ? { jobs, at: isClosing ? null : Date.now() } : undefined);
  kept = [...jobs];
  return jobs;
}

// A page that is `persisted` may come back by the Back button.
addEventListener('pagehide', ({ persisted }) => persisted || keep(kept, true));

/** What other pages have left unsent under the key named `actor`. */
export function takeOver<Job extends Given>(actor: string): Job[] {
  return Object.keys(localStorage)
    .filter((name) => name.startsWith(PREFIX) && name !== OWN)
    .flatMap((name) => {
      const { jobs, at } = read<Job>(name) ?? { jobs: [], at: null };
      if (jobs[0]?.actor !== actor || (at !== null && Date.now() - at < SILENT_MS)) return [];
      write(name, at === null ? undefined : { jobs: [], at });
      return jobs;
    });
}
