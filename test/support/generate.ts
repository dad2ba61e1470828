/** Values for JSON schemas: mostly valid, with a known name where one fits, and now and then hostile. */

const DEEP = JSON.parse(`${'{"a":['.repeat(200)}1${']}'.repeat(200)}`);
const ODD = [
  ...[1e308, -1e308, 5e-324, 2 ** 53, 2 ** 63, 2 ** 31, -1, 0, 0.5, '1e999', 'NaN'],
  ...['', ' ', '\0', 'a\0b', '\ud800', '😀', "'; drop table events; --", '%', '\\', '<b>'],
  ...['__proto__', 'constructor', 'toString', 'x'.repeat(300), '語'.repeat(128)],
  ...['0000-01-01', '0001-01-01', '9999-12-31', '9999-12-31T23:59:59Z', '1969-12-31T23:59:60Z'],
  ...[null, true, [], {}, DEEP, JSON.parse('{"__proto__": {"a": 1}}'), { constructor: 1 }],
];

/** What `useEverything` has stored, by the name of the field that can refer to it. */
const KNOWN = {
  name: ['p', 'p', 'c', 'd', 'face', 'score'],
  dataset: ['d'],
  calibrator: ['c', 'c@1'],
  policy: ['p'],
  score: ['score'],
  segment_by: ['site', 'platform', 'camera_id'],
  event_id: [1, 'a', 'B', 'new'],
  api: ['shop'],
  api_name: ['shop'],
  type: ['t', 'login_attack'],
  variable: ['A'],
  version: [1, 2],
  id: [1],
  cursor: ['1', '1_1', '-999999999999999_999999999999999'],
  segment: ['site:x', { site: 'x' }],
  columns: [{ face: 'score' }],
  scores: [{ face: 0.5 }, [0.5]],
  where: [{ site: 'Zürich' }],
};

export function generator(random) {
  const pick = (values) => values[Math.floor(random() * values.length)];

  function numberFor({ type, minimum, maximum, exclusiveMinimum, exclusiveMaximum }) {
    const [least, most] = [minimum ?? exclusiveMinimum ?? -1e6, maximum ?? exclusiveMaximum ?? 1e6];
    const value = pick([
      least,
      most,
      least + random() * (most - least),
      least + random() * Math.min(most - least, 50),
    ]);
    return type === 'integer' ? Math.round(value) : value;
  }

  function objectFor({ properties = {}, required = [], additionalProperties }, oddness) {
    const named = Object.entries(properties).filter(
      ([name]) => required.includes(name) || random() < 0.3,
    );
    const free =
      typeof additionalProperties === 'object'
        ? [
            [
              random() < oddness * 3 ? String(pick(ODD)) : pick(['A', 'face', 'site']),
              additionalProperties,
            ],
          ]
        : [];
    return Object.fromEntries(
      [...named, ...free].map(([name, schema]) => [name, valueFor(schema, name, oddness)]),
    );
  }

  function valueFor(schema, name, oddness) {
    if (random() < oddness) return pick(ODD);
    if (schema.anyOf) return valueFor(pick(schema.anyOf), name, oddness);
    if (schema.enum) return pick(schema.enum);
    const kindOf = (value) =>
      Array.isArray(value) ? 'array' : Number.isInteger(value) ? 'integer' : typeof value;
    const known = Object.hasOwn(KNOWN, name)
      ? KNOWN[name].filter((value) => kindOf(value) === schema.type)
      : [];
    if (known.length > 0 && random() < 0.9) return pick(known);
    switch (schema.type) {
      case 'object':
        return objectFor(schema, oddness);
      case 'array':
        return Array.from({ length: (schema.minItems ?? 0) + pick([0, 1, 2]) }, () =>
          valueFor(schema.items, name, oddness),
        );
      case 'integer':
      case 'number':
        return numberFor(schema);
      case 'boolean':
        return random() < 0.5;
      case 'string':
        if (schema.format === 'date') return pick(['2025-03-01', '0001-01-01', '9999-12-31']);
        if (schema.format === 'date-time')
          return pick(['2025-03-01T00:00:00Z', '0001-01-01T00:00:00Z', '9999-12-31T23:59:59Z']);
        if (schema.format === 'binary')
          return pick(['score,label\n1,0\n2,1', '\0', '"', '{"rows":[']);
        return pick(['a', 'b', '7', 'constructor', '語'.repeat(schema.maxLength ?? 9)]);
      default:
        return pick([1, 'a', null, { a: [1] }]);
    }
  }

  /** A lone surrogate goes as the bytes that it would have in UTF-8. */
  const escaped = (value) =>
    typeof value === 'string' && !value.isWellFormed()
      ? '%ED%A0%80'
      : encodeURIComponent(typeof value === 'string' ? value : JSON.stringify(value));

  return function requestFor(path, { parameters = [], requestBody }) {
    const oddness = pick([0, 0.05, 0.2]);
    const query = [];
    let url = path;
    for (const { name, schema, required, in: place } of parameters) {
      const owner = { policies: 'p', calibrators: 'c', datasets: 'd' }[path.split('/')[2]];
      const value = name === 'name' && random() < 0.8 ? owner : valueFor(schema, name, oddness);
      if (place === 'path') url = url.replace(`{${name}}`, () => escaped(value));
      else if (required || random() < 0.25)
        query.push(`${name}=${escaped(Array.isArray(value) ? (value[0] ?? '') : value)}`);
    }
    const { schema } = requestBody ? pick(Object.values(requestBody.content)) : {};
    const body = schema && valueFor(schema, '', oddness);
    return {
      url: `${url}?${query.join('&')}`,
      body: schema?.format === 'binary' ? String(body) : JSON.stringify(body),
    };
  };
}
