/** What a change to a JSON schema breaks, for a program that sends it or one that reads it. */

const UNREAD = ['allOf', 'not', 'if', 'patternProperties', 'propertyNames', 'prefixItems'];
const COUNTS = ['Length', 'Items', 'Properties'];
/** Whether another value of these is wider cannot be told. To widen one, add to an `anyOf`. */
const RULES = ['pattern', 'format', 'multipleOf', 'uniqueItems'];

/** Forms that have one type each, or none where anything goes. */
function formsOf(schema) {
  const unread = UNREAD.find((keyword) => schema[keyword]);
  if (unread) throw new Error(`Schemas with ${unread} cannot be compared yet`);
  const { anyOf, oneOf, ...shared } = schema;
  const members = anyOf ?? oneOf;
  if (members) return members.flatMap((member) => formsOf({ ...shared, ...member }));
  const values = 'const' in shared ? [shared.const] : shared.enum;
  return [shared.type].flat().map((type) => ({ ...shared, type, enum: values }));
}

const holds = (wide, narrow) =>
  !wide.type || wide.type === narrow.type || (wide.type === 'number' && narrow.type === 'integer');
const requires = (form, name) => form.required?.includes(name);
const fewest = (lists) => lists.toSorted((a, b) => a.length - b.length)[0];
const nameOf = (form) => form.type ?? 'any value';
const breaksIn = (checks, at) => checks.flatMap(([fails, what]) => (fails ? `${at} ${what}` : []));

/** The breaks in an array's items, an object's fields and a map's values. */
function innerBreaks(was, is, at, compare) {
  const fields = Object.entries(was.properties ?? {}).flatMap(([name, schema]) =>
    is.properties?.[name]
      ? compare(schema, is.properties[name], `${at}.${name}`)
      : `${at}.${name} is gone`,
  );
  const rest = Object.entries({ items: '[]', additionalProperties: '.*' }).flatMap(
    ([key, step]) => {
      if (was[key] === false || !(key in was || key in is)) return [];
      if (is[key] === false) return `${at}${step} is gone`;
      return compare(was[key] ?? {}, is[key] ?? {}, at + step);
    },
  );
  return [...fields, ...rest];
}

/** With `sign` -1 an upper bound reads as a lower one. */
function isNarrowed(was, is, inclusive, exclusive, sign) {
  const bound = (form, key) => (key in form ? sign * form[key] : -Infinity);
  const least = Math.max(bound(was, inclusive), bound(was, exclusive));
  const excludesMore = exclusive in is && bound(is, exclusive) > bound(was, exclusive);
  return bound(is, inclusive) > least || (excludesMore && bound(is, exclusive) >= least);
}

function requestFormBreaks(was, is, at) {
  const checks = [
    [is.enum && !was.enum, 'is limited to a list'],
    [isNarrowed(was, is, 'minimum', 'exclusiveMinimum', 1), 'has a higher minimum'],
    [isNarrowed(was, is, 'maximum', 'exclusiveMaximum', -1), 'has a lower maximum'],
    ...COUNTS.flatMap((of) => [
      [is[`min${of}`] > (was[`min${of}`] ?? 0), `has a higher min${of}`],
      [is[`max${of}`] < (was[`max${of}`] ?? Infinity), `has a lower max${of}`],
    ]),
    ...RULES.map((rule) => [is[rule] && is[rule] !== was[rule], `has another ${rule}`]),
    [
      'default' in was && JSON.stringify(was.default) !== JSON.stringify(is.default),
      'has another default',
    ],
    ...(is.required ?? []).map((name) => [!requires(was, name), `newly requires ${name}`]),
  ];
  return [...breaksIn(checks, at), ...innerBreaks(was, is, at, requestBreaks)];
}

function lostValues(was, candidates, at) {
  const isKept = (value) => candidates.some((form) => form.enum?.includes(value) ?? true);
  return (was.enum ?? []).flatMap((value) => (isKept(value) ? [] : `${at} has lost ${value}`));
}

/** Whatever could be sent must still be taken. */
export function requestBreaks(released, present, at) {
  return formsOf(released).flatMap((was) => {
    const candidates = formsOf(present).filter((is) => holds(is, was));
    if (candidates.length === 0) return `${at} no longer takes ${nameOf(was)}`;
    const closest = fewest(candidates.map((is) => requestFormBreaks(was, is, at)));
    return [...lostValues(was, candidates, at), ...closest];
  });
}

function responseFormBreaks(was, is, at) {
  const checks = (was.required ?? []).map((name) => [!requires(is, name), `may lack ${name}`]);
  return [...breaksIn(checks, at), ...innerBreaks(was, is, at, responseBreaks)];
}

/** Whatever is answered must read as it did, and no field or value may stop being answered. */
export function responseBreaks(released, present, at) {
  const [before, after] = [formsOf(released), formsOf(present)];
  const gained = after.flatMap((is) => {
    const candidates = before.filter((was) => holds(was, is));
    const closest = fewest(candidates.map((was) => responseFormBreaks(was, is, at)));
    return closest ?? `${at} may now be ${nameOf(is)}`;
  });
  const lost = before.flatMap((was) => {
    const candidates = after.filter((is) => holds(was, is));
    const closest = fewest(candidates.map((is) => responseFormBreaks(was, is, at)));
    const gone = was.type === 'object' ? [`${at} is no longer an object`] : [];
    return [...lostValues(was, candidates, at), ...(closest ?? gone)];
  });
  return [...new Set([...gained, ...lost])];
}
