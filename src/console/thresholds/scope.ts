import { sameThresholds, type Thresholds } from '../../domain/thresholds/thresholds.ts';
import { ApiError, exchange, get, type Query, readCalibration, type Tagged, url } from '../api.ts';
import type { Learning } from '../types.ts';
import { cuts } from '../ui/format.ts';
import { nounOf } from './format.ts';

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

export function readSaved(scope: Scope): Promise<Saved> {
  return scope.segment ? exchange('GET', urlOf(scope)) : readCalibration(scope.user);
}

export function nameOf({ user, segment }: Scope): string {
  return segment ? `the ${nounOf(segment[0])} ${segment[1]}` : `the calibration ${user}`;
}

export async function readLearning(user: string): Promise<Learning> {
  await readSaved({ user });
  return get(urlOf({ user }, '/learning'));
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
  scope: Scope,
  base: Saved,
  method: string,
  path: string,
  body?: object,
): Promise<void> {
  for (let { etag } = base, tries = 20; ; tries--) {
    try {
      await exchange(method, urlOf(scope, path), body, { etag });
      return;
    } catch (error) {
      if (!(error instanceof ApiError) || error.status !== 412 || tries === 0) throw error;
    }
    const theirs = await readSaved(scope);
    if (!sameThresholds(theirs.value, base.value)) throw new Conflict(base, theirs);
    etag = theirs.etag;
  }
}
