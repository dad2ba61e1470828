/** What `DATABASE_URL`, or an argument like it, names. It loads no driver, so settings can use it. */

export function isPostgres(url: string): boolean {
  return /^postgres(ql)?:\/\//i.test(url);
}

/** What is wrong with it, if anything. Other URLs would otherwise become oddly named files. */
export function locationFault(url: string): string | undefined {
  if (isPostgres(url) || !/^([a-z][\w+.-]*:\/\/|(file|sqlite):|:memory:$)/i.test(url)) return;
  return 'must be the path of a file, such as data/calibration.db, or a postgres:// URL';
}

/** Fit for a message: without the login and the query string, where a password may be. */
export function shown(url: string): string {
  return isPostgres(url) ? url.replace(/\/\/.*@/s, '//').replace(/\?.*/s, '') : url;
}
