/** Times are milliseconds since 1970 inside, and RFC 3339 on the wire. */

export const DAY_MS = 86_400_000;

const EARLIEST = Date.parse('0001-01-01T00:00:00.000Z');
const LATEST = Date.parse('9999-12-31T23:59:59.999Z');

// A space may stand for the offset's "+", which is what an unescaped query string makes of it.
const RFC_3339 =
  /^(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)(?:\.(\d+))?(Z|[-+ ]\d\d:\d\d)$/i;

/** Answers repeat a few times, now above all, and formatting one is slow. */
const recent = new Map<number, string>();

export function formatTime(time: number): string {
  let text = recent.get(time);
  if (text === undefined) {
    if (recent.size >= 64) recent.clear();
    text = new Date(time).toISOString();
    recent.set(time, text);
  }
  return text;
}

/** The UTC day of a time, counted from 1970. */
export function dayOf(time: number): number {
  return Math.floor(time / DAY_MS);
}

export function formatDay(day: number): string {
  return formatTime(day * DAY_MS).slice(0, 10);
}

/** The start of a UTC day such as `2026-01-31`; NaN for anything else, 30 February included. */
export function parseDate(text: string): number {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : Number.NaN;
  return time >= EARLIEST && formatTime(time).startsWith(text) ? time : Number.NaN;
}

/** An RFC 3339 time, cut to milliseconds; NaN for anything else. It must state its zone. */
export function parseTime(text: string): number {
  const [, date = '', hour, minute, second, fraction = '', zone = ''] = RFC_3339.exec(text) ?? [];
  if (Number.isNaN(parseDate(date))) return Number.NaN;
  const seconds = second === '60' ? '59.999' : `${second}.${fraction.padEnd(3, '0').slice(0, 3)}`;
  const offset = zone.toUpperCase().replace(' ', '+');
  const time = Date.parse(`${date}T${hour}:${minute}:${seconds}${offset}`);
  return time >= EARLIEST && time <= LATEST ? time : Number.NaN;
}

/** Both ends are inside the range. */
export interface TimeRange {
  readonly from: number;
  readonly to: number;
}

/** Each end is a time, a date that stands for its whole day, or absent. */
export function parseRange(from: string | undefined, to: string | undefined): TimeRange {
  const end = (text: string, intoDay: number): number =>
    text.length === 10 ? parseDate(text) + intoDay : parseTime(text);
  return {
    from: from === undefined ? EARLIEST : end(from, 0),
    to: to === undefined ? LATEST : end(to, DAY_MS - 1),
  };
}
