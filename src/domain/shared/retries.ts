/** When a change that a webhook did not take is sent again, and when it is given up. */

export interface Failure {
  /** Absent if there was no answer, which `cause` then explains. */
  readonly status?: number;
  readonly cause?: string;
  /** What Retry-After asked for, in ms. */
  readonly wait?: number;
}

export interface Tries {
  readonly failures: number;
  readonly refusals: number;
}

const WAIT_MS = { first: 5000, longest: 600_000, asked: 3_600_000 };

/**
 * How often a change may get each status that can be its own fault. Any other failure, such as an
 * outage or a wrong secret, would meet the next change too, so nothing is gained by skipping.
 */
const REFUSALS: Readonly<Record<number, number>> = { 400: 5, 409: 5, 413: 5, 422: 5, 500: 15 };

/** Waits double, and `jitter`, from 0 to 1, adds up to a tenth. Gives nothing if the change is to be skipped. */
export function retryAfter(
  before: Tries,
  { status = 0, wait: asked = 0 }: Failure,
  jitter: number,
): (Tries & { readonly wait: number }) | undefined {
  const allowed = REFUSALS[status];
  const refusals = before.refusals + Number(allowed !== undefined);
  if (allowed !== undefined && refusals >= allowed) return undefined;
  const own = Math.min(WAIT_MS.first * 2 ** before.failures, WAIT_MS.longest) * (1 + jitter / 10);
  const wait = Math.round(Math.max(own, Math.min(asked, WAIT_MS.asked)));
  return { failures: before.failures + 1, refusals, wait };
}
