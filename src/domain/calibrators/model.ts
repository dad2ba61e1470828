import { cellOf, keysOf, lookUp } from '../scores/select.ts';
import { fold, type Table } from '../scores/table.ts';
import type { Segment } from '../segment.ts';
import { applyFit, type Fit } from './fit.ts';

/** All that is needed to apply a calibrator. It is stored as JSON. */
export interface Model {
  readonly pooled: Fit;
  readonly segment_by: string | null;
  /** The segments that have a fit of their own. */
  readonly segments: readonly { readonly value: string; readonly fit: Fit }[];
}

/** A segment is its value in the calibrator's `segment_by`, or names and values among which it is. */
export type Calibrate = (score: number, segment?: Segment | string) => number;

export function calibratorOf({ pooled, segment_by, segments }: Model): Calibrate {
  if (segment_by === null || segments.length === 0) return (score) => applyFit(pooled, score);

  const name = fold(segment_by);
  const fits = new Map(segments.map(({ value, fit }) => [fold(value), fit]));
  return (score, segment = {}) => {
    const value =
      typeof segment === 'string'
        ? segment
        : Object.entries(segment).find(([given]) => fold(given) === name)?.[1];
    const key = value === undefined ? undefined : keysOf(value).find((one) => fits.has(one));
    return applyFit((key !== undefined && fits.get(key)) || pooled, score);
  };
}

/** Calibrates a column of a table. Where the table lacks `segment_by`, the pooled fit serves. */
export function calibrateColumn(model: Model, scores: Float64Array, table: Table): Float64Array {
  const calibrate = calibratorOf(model);
  const segments = model.segment_by === null ? undefined : lookUp(table.columns, model.segment_by);
  return scores.map((score, row) =>
    Number.isNaN(score) ? score : calibrate(score, segments && cellOf(segments, row)),
  );
}
