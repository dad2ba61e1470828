import { exchange, url } from '../data/api.ts';
import { type Load, useAnswer } from '../data/load.ts';
import type { Calibrator, Dataset } from '../types.ts';

/** What is asked about a dataset's rows. */

/** The time tells it from an earlier dataset of the same name. */
export type Source = Pick<Dataset, 'name' | 'created_at'>;

export function referenceOf({ name, version }: Pick<Calibrator, 'name' | 'version'>): string {
  return `${name}@${version}`;
}

/** The rows by which to judge a fit: those that it has not seen, if it left any. */
export function rowsFor({ dataset, score, where, holdout, part }: Calibrator) {
  return {
    dataset,
    score,
    where,
    ...(holdout !== null && { holdout, part: part === 'test' ? 'fit' : 'test' }),
  };
}

/** The same in words. */
export function heldOutBy({ holdout, part }: Calibrator): string {
  if (holdout === null) return 'no holdout';
  return `${Number((100 * (part === 'test' ? 1 - holdout : holdout)).toFixed(2))}% held out`;
}

/** Whether it was fitted on this dataset, and not on an earlier one of the same name. */
export function isFittedOn(fit: Calibrator, { name, created_at }: Source): boolean {
  return fit.dataset === name && fit.created_at >= created_at;
}

export async function compute<T>(path: string, body: object, signal?: AbortSignal): Promise<T> {
  return (await exchange<T>('POST', url(path), body, { signal, isLong: true })).value;
}

/** A dataset never changes, so each question is asked once. With no `body`, nothing is asked. */
export function useComputed<T>(path: string, body: object | undefined, on: Source): Load<T> {
  return useAnswer(body && url(path), {
    body,
    dependsOn: on.created_at,
    isHeld: true,
    isLong: true,
  });
}
