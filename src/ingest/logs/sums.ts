import type { Measure } from '../../domain/attacks/types.ts';

/** Where each figure stands in a row of `cells`: one client's requests in one minute. */
export const COLUMNS = {
  time: 0,
  client: 1,
  requests: 2,
  bytes: 3,
  paths: 4,
  denied: 5,
  failed: 6,
  failedPaths: 7,
  deletes: 8,
} as const satisfies Record<Measure | 'time' | 'client', number>;
export const ROW_SIZE = Object.keys(COLUMNS).length;

export interface Sums {
  /** The rows, by time, and within a minute in the order of the clients' first lines. */
  readonly cells: Float64Array<ArrayBuffer>;
  /** The hashes of each row's distinct paths, row after row; and of those that failed. */
  readonly paths: Int32Array<ArrayBuffer>;
  readonly failedPaths: Int32Array<ArrayBuffer>;
}
