/**
 * Keeps a page's waiting verdicts where all tabs can read them, so that they outlast it. They belong to
 * one page at a time, which another takes them from by removing them.
 */

/** One origin may hold several services, each under its own path. */
const PREFIX = `outbox ${location.pathname} `;
const OWN = PREFIX + Math.random();

/** A phone may end a tab without a word. One that is still trying writes again sooner than this. */
const SILENT_MS = 120_000;

interface Given {
  readonly actor: string;
}

let kept: readonly Given[] = [];

const isTaken = (): boolean => localStorage.getItem(OWN) === null;

/** Returns those that are still this page's. While it slept, another may have taken some. */
export function keep<Job extends Given>(given: readonly Job[], at = Date.now()): Job[] {
  const jobs = given.filter((job) => !(kept.includes(job) && isTaken()));
  if (jobs.length === 0) localStorage.removeItem(OWN);
  else localStorage.setItem(OWN, JSON.stringify({ jobs, at }));
  sessionStorage.setItem(PREFIX, OWN);
  kept = [...jobs];
  return jobs;
}

// A page that says goodbye need not be waited for.
addEventListener('pagehide', () => isTaken() || keep(kept, 0));

/** What this tab held before a reload, and what closed tabs have left under the key named `actor`. */
export function takeOver<Job extends Given>(actor?: string): Job[] {
  return Object.entries<string>(localStorage)
    .filter(([name]) => name.startsWith(PREFIX) && name !== OWN)
    .flatMap(([name, stored]) => {
      const { jobs, at }: { jobs: Job[]; at: number } = JSON.parse(stored);
      const isLeft = Date.now() - at > SILENT_MS && jobs[0]?.actor === actor;
      if (!isLeft && name !== sessionStorage.getItem(PREFIX)) return [];
      localStorage.removeItem(name);
      return jobs;
    });
}
