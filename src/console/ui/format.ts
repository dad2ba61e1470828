import { dayOf, formatDay } from '../../domain/shared/time.ts';

const NONE = '–';

/** Whole from 1,000 up, and with four digits below. */
export function number(value: number | null | undefined): string {
  if (value === null || value === undefined) return NONE;
  const digits =
    Math.abs(value) < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 };
  return value.toLocaleString('en-US', digits);
}

/** For a threshold, which must not look like its neighbour. */
export function precise(value: number | null | undefined): string {
  if (value === null || value === undefined) return NONE;
  return value.toLocaleString(
    'en-US',
    Math.abs(value) < 1 ? { maximumSignificantDigits: 7 } : { maximumFractionDigits: 6 },
  );
}

export function range({ low, high }: { low: number; high: number }): string {
  return `${number(low)} to ${number(high)}`;
}

/** As in "−40 from 120", or nothing if there is no change. */
export function change(was: number | undefined, is: number | undefined): string | undefined {
  if (was === undefined || is === undefined || is === was) return undefined;
  return `${is > was ? '+' : '−'}${number(Math.abs(is - was))} from ${number(was)}`;
}

export function percent(share: number | null | undefined): string {
  return share === null || share === undefined
    ? NONE
    : `${(100 * share).toFixed(share > 0 && share < 0.01 ? 2 : 1)}%`;
}

/** In the reader's own zone. */
export function time(text: string | null): string {
  if (text === null) return NONE;
  const date = new Date(text);
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : 'numeric';
  return date
    .toLocaleString(undefined, {
      year,
      month: 'short',
      day: 'numeric',
      hour: 'numeric',
      minute: '2-digit',
    })
    .replace(/(?<!,) /g, '\u00a0');
}

/** `false_positive` reads "false positive". */
export function words(name: string): string {
  return name.replaceAll('_', ' ');
}

export function pairs(record: Readonly<Record<string, unknown>>): string {
  return Object.entries(record)
    .map(([name, value]) => `${name}: ${value}`)
    .join(', ');
}

/** The first of the last so many UTC days. */
export function daysAgo(days: number): string {
  return formatDay(dayOf(Date.now()) + 1 - days);
}

export function cuts(
  of: Readonly<Record<`${'low' | 'medium' | 'high'}_threshold`, number>>,
): string {
  return `${of.low_threshold} / ${of.medium_threshold} / ${of.high_threshold}`;
}
