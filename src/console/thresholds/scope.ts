import { sameThresholds, type Thresholds } from '../../domain/thresholds/thresholds.ts';
import type { Write } from '../data/action.ts';
import { exchange, hasStatus, type Query, type Tagged, url } from '../data/api.ts';
import type { Calibration, Learning } from '../types.ts';
import { cuts } from '../ui/format.ts';
import { nounOf } from './terms.ts';

/** The calibration that the main views show. */
export interface Opened {
  readonly user: string;
  /** Fails once it is deleted. Reading its learning or its history would create it anew, so this goes first. */
  readonly source: string;
  readonly saved: Tagged<Calibration>;
  readonly learning: Learning;
  /** The names of its drafts begin so. Those of a later calibration of the same `user` do not. */
  readonly drafts: string;
}

/** Whose thresholds: a calibration's shared ones, or one of its segments'. */
export interface Scope {
  readonly user: string;
  readonly segment?: readonly [name: string, value: string];
}

export type Saved = Tagged<
  Thresholds & { readonly decay_factor?: number; readonly source?: string }
>;

export function urlOf({ user, segment }: Scope, path = '', query: Query = {}): string {
  if (segment === undefined) return url(`calibration${path}`, { ...query, user_id: user });
  // It may be empty, which `url` would leave out.
  const exact = new URLSearchParams({ exact: segment[1] });
  return `${url(`calibration/segments/-${path}`, { ...query, user_id: user })}&${exact}`;
}

/** How a report picks the scope's events. */
export function selectionOf({ user, segment }: Scope): Query {
  return { user_id: user, segment: segment && JSON.stringify({ [segment[0]]: segment[1] }) };
}

export function nameOf({ user, segment }: Scope): string {
  return segment ? `the ${nounOf(segment[0])} ${segment[1]}` : `the calibration ${user}`;
}

/** The name of the draft of a scope's thresholds. */
export function draftOf({ drafts }: Opened, { segment }: Scope): string {
  return drafts + JSON.stringify(['thresholds', segment]);
}

export class Conflict extends Error {
  readonly theirs: Saved;

  constructor(base: Saved, theirs: Saved) {
    super(
      `Not done: someone else, or feedback, has meanwhile changed the thresholds from ${cuts(base.value)} to ${cuts(theirs.value)}. Do it again to replace those.`,
    );
    this.theirs = theirs;
  }
}

/** Writes unless the thresholds have moved since `base`. Any counted feedback changes the tag, which alone is no conflict. */
export async function writeOver(
  write: Write,
  scope: Scope,
  base: Saved,
  [method, path, body]: readonly [method: string, path: string, body?: object],
): Promise<void> {
  for (let { etag } = base, tries = 20; ; tries--) {
    try {
      await write(method, urlOf(scope, path), body, { etag });
      return;
    } catch (error) {
      if (!hasStatus(error, 412) || tries === 0) throw error;
    }
    const theirs: Saved = await exchange('GET', urlOf(scope));
    if (!sameThresholds(theirs.value, base.value)) throw new Conflict(base, theirs);
    etag = theirs.etag;
  }
}
