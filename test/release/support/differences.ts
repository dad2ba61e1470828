/** The last digits of `Math.exp` and the like depend on the processor and on Node's version. */
const TOLERANCE = 1e-9;

const kindOf = (value) => (Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value);

const isRounding = (was, is) =>
  [was, is].every(Number.isFinite) &&
  ![was, is].every(Number.isInteger) &&
  Math.abs(was - is) <= TOLERANCE * Math.max(Math.abs(was), 1e-3);

/** Each place at which an answer has lost or changed something. It may have gained fields. */
export function differences(was, is, path = '') {
  const inner = (key) => (path ? `${path}.${key}` : key);
  if (kindOf(was) !== kindOf(is)) return [{ path, was, is }];
  if (Array.isArray(was) && was.length !== is.length) {
    return [{ path: inner('length'), was: was.length, is: is.length }];
  }
  if (was !== null && typeof was === 'object') {
    return Object.keys(was).flatMap((key) => differences(was[key], is[key], inner(key)));
  }
  return was === is || isRounding(was, is) ? [] : [{ path, was, is }];
}
