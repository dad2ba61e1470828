import { DAY_MS, formatTime } from '../domain/shared/time.ts';

/** What the demo's stories are played on: the public API, with a clock that they move. */
export interface Stage {
  readonly random: () => number;
  /** Sets the service's clock back by some days, and returns that time. */
  goTo(daysAgo: number): number;
  call<T>(method: 'POST' | 'PUT' | 'PATCH', path: string, body: object): Promise<T>;
}

export function pick<T>({ random }: Stage, values: readonly T[]): T {
  return values[Math.floor(random() * values.length)] as T;
}

/** The time of the i-th of some events, spread over the day that ends at `end`. */
export function timeIn(end: number, i: number, count: number): string {
  return formatTime(Math.round(end - DAY_MS * (1 - (i + 1) / count)));
}
