import pg from 'pg';

/**
 * A pooler refuses settings at log-in, and may give each transaction another session. So every
 * transaction makes its own, and nothing is left on the server between two.
 */

/** In milliseconds, 0 for none. The URL's query string may set each. */
const TIMEOUTS = {
  lock_timeout: 8000,
  statement_timeout: 10_000,
  /** Frees the write lock that a frozen replica holds. */
  idle_in_transaction_session_timeout: 20_000,
  /** Ours, for a server or a network that has gone silent. */
  query_timeout: 12_000,
};
export type Timeouts = typeof TIMEOUTS;

/** The one of a URL's `options` that a pooler would refuse and that we offer. A backslash escapes a space. */
const SCHEMA = /(?:^|\s)(?:-c\s*|--)search[_-]path=((?:\\.|\S)*)/;

export interface Settings {
  /** The URL without the settings. */
  readonly connectionString: string;
  readonly timeouts: Timeouts;
  readonly schema: string | undefined;
}

export function settingsOf(url: string): Settings {
  const [place = '', ...rest] = url.split('?');
  const timeouts = { ...TIMEOUTS };
  let schema: string | undefined;
  // The others stay as they were typed, since the driver encodes some URLs and not others.
  const others = rest
    .join('?')
    .split('&')
    .flatMap((pair) => {
      const [[name, value] = ['', '']] = new URLSearchParams(pair);
      if (Object.hasOwn(timeouts, name)) {
        timeouts[name as keyof Timeouts] = Number(value);
        return [];
      }
      const [option, given] = (name === 'options' && SCHEMA.exec(value)) || [];
      if (option === undefined) return pair;
      schema = given?.replace(/\\(.)/g, '$1');
      const left = value.replace(option, '').trim();
      return left ? `options=${encodeURIComponent(left)}` : [];
    });
  return { connectionString: `${place}?${others.join('&')}`, timeouts, schema };
}

/** A statement that makes the settings, until the transaction ends. */
export function localSettings({ timeouts, schema }: Settings, more: object = {}): string {
  const { query_timeout: _, ...ofServer } = timeouts;
  // With fewer digits, a score would come back as another number.
  const all = Object.entries({
    ...(schema && { search_path: schema }),
    ...ofServer,
    extra_float_digits: 3,
    ...more,
  });
  const calls = all.map(
    (pair) => `set_config(${pair.map((one) => pg.escapeLiteral(`${one}`))}, true)`,
  );
  return `select ${calls.join(', ')}`;
}
