/** What `DATABASE_URL`, or an argument like it, names. It loads no driver, so settings can use it. */

/** A URL with a slip in it, or another kind of address, must not become an oddly named file. */
const NO_FILE = /:\/\/|postgres(ql)?:|^\s*(file|sqlite):|^:memory:$|\b(host|password|dbname)=/i;

export function isPostgres(url: string): boolean {
  return /^postgres(ql)?:\/\//i.test(url);
}

/** What is wrong with it, if anything. */
export function locationFault(url: string): string | undefined {
  if (!isPostgres(url)) {
    const kinds = 'the path of a file, such as data/calibration.db, or a postgres:// URL';
    return NO_FILE.test(url) ? `must be ${kinds}` : undefined;
  }
  const timeouts = [...url.matchAll(/[?&]\w+_timeout=([^&]*)/g)];
  if (timeouts.some(([, value]) => !/^\d+$/.test(value ?? ''))) {
    return 'must give each timeout as a whole number of milliseconds';
  }
  // The driver also takes a login with no host, for a Unix socket.
  if (URL.canParse(url.replace('@/', '@localhost/')) && !url.includes('#')) return undefined;
  return 'is not a valid URL; percent-encode any / ? # or % in its password';
}

/** Fit for a message: with nothing that could be part of a password. */
export function shown(url: string): string {
  if (!NO_FILE.test(url)) return url;
  const [, place] = /^postgres(?:ql)?:\/\/(?:[^/?#]*@)?([^@?#]*)(?:\?[^@]*)?$/i.exec(url) ?? [];
  return place === undefined ? '(a URL)' : `postgres://${place}`;
}
