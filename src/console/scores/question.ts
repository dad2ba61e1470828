import type { Calibrator } from '../types.ts';

export function referenceOf({ name, version }: Calibrator): string {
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
