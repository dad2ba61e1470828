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

/** One `-c name=value` among a URL's `options`, in which a backslash escapes a space. */
const OPTION = /(?:^|\s)(?:-c\s*|--)([\w.-]+)=((?:\\.|\S)*)/g;

export interface Settings {
  /** The URL without the settings. */
  readonly connectionString: string;
  readonly timeouts: Timeouts;
  readonly options: Readonly<Record<string, string>>;
}

export function settingsOf(url: string): Settings {
  const [place = '', ...rest] = url.split('?');
  const query = new URLSearchParams(rest.join('?'));
  const timeouts = { ...TIMEOUTS };
  for (const name of Object.keys(timeouts) as (keyof Timeouts)[]) {
    timeouts[name] = Number(query.get(name) ?? timeouts[name]);
    query.delete(name);
  }

  const options: Record<string, string> = {};
  // Whatever else it holds is for the host's proxy, such as the name of an endpoint.
  const others = (query.get('options') ?? '').replace(OPTION, (_, name: string, value: string) => {
    options[name.replaceAll('-', '_')] = value.replace(/\\(.)/g, '$1');
    return '';
  });
  query.delete('options');
  if (others.trim()) query.set('options', others.trim());
  return { connectionString: `${place}?${query}`, timeouts, options };
}

/** A statement that makes the settings, until the transaction ends. */
export function localSettings({ timeouts, options }: Settings, more: object = {}): string {
  const { query_timeout: _, ...ofServer } = timeouts;
  // With fewer digits, a score would come back as another number.
  const all = Object.entries({ ...options, ...ofServer, extra_float_digits: 3, ...more });
  const calls = all.map(
    (pair) => `set_config(${pair.map((one) => pg.escapeLiteral(`${one}`))}, true)`,
  );
  return `select ${calls.join(', ')}`;
}
