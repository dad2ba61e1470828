import { DEFAULT_USER } from '../domain/shared/names.ts';

/** All that says what is on show is in the URL, as `#view?name=value`, so it can be shared and reloaded. */

type Params = Readonly<Record<string, string | number | undefined>>;

export function currentView(): string {
  return location.hash.slice(1).replace(/\?.*/, '');
}

function params(): URLSearchParams {
  return new URLSearchParams(location.hash.replace(/^[^?]*/, ''));
}

export function param(name: string): string | undefined {
  return params().get(name) ?? undefined;
}

/** Release 0.1 had it in the query string, where bookmarks still have it. */
export function currentUser(otherwise = DEFAULT_USER): string {
  return param('user_id') || new URLSearchParams(location.search).get('user_id') || otherwise;
}

/** It stays with the calibration that is open. */
export function linkTo(view: string, given: Params = {}): string {
  const pairs = Object.entries({ user_id: param('user_id'), ...given }).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, `${value}`]],
  );
  return `#${view}${pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : ''}`;
}

export function goTo(link: string): void {
  history.pushState(null, '', link);
  dispatchEvent(new Event('hashchange'));
}

export function setParams(changes: Params): void {
  goTo(linkTo(currentView(), { ...Object.fromEntries(params()), ...changes }));
}

/** For what follows slow work: it is dropped if the user has meanwhile gone elsewhere. */
export function ifStillHere(): (step: () => void) => void {
  const { hash } = location;
  return (step) => void (location.hash === hash && step());
}

/** The props of a control whose value is a parameter. An empty one is left out. */
export function bound(name: string) {
  return {
    value: param(name) ?? '',
    onChange: (value: string) => setParams({ [name]: value || undefined }),
  };
}
