import { requestBreaks, responseBreaks } from './schema-breaks.ts';

const ROLES = ['public', 'read', 'write', 'admin'];

/** Replaces each `$ref` by its target. One that leads back into itself stands for any value. */
export function inlined(node, document, trail = []) {
  if (node === null || typeof node !== 'object') return node;
  if (Array.isArray(node)) return node.map((item) => inlined(item, document, trail));
  const { $ref, ...own } = node;
  if ($ref) {
    const steps = $ref.split('/').slice(1);
    const target = steps.reduce((parent, step) => parent[step], document);
    if (!target) throw new Error(`${$ref} leads nowhere`);
    return trail.includes($ref) ? {} : inlined({ ...target, ...own }, document, [...trail, $ref]);
  }
  const entries = Object.entries(own).map(([key, value]) => [key, inlined(value, document, trail)]);
  return Object.fromEntries(entries);
}

/** An OpenAPI document's operations, under names such as `GET /api/events`. */
export function operationsOf(document) {
  const entries = Object.entries(inlined(document.paths, document)).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, one]) => [`${method.toUpperCase()} ${path}`, one]),
  );
  return Object.fromEntries(entries);
}

function parameterBreaks(released = [], present = []) {
  const nameOf = (parameter) => `${parameter.in} ${parameter.name}`;
  const find = (list, parameter) => list.find((other) => nameOf(other) === nameOf(parameter));
  const changed = released.flatMap((was) => {
    const is = find(present, was);
    return is ? requestBreaks(was.schema, is.schema, nameOf(was)) : `${nameOf(was)} is gone`;
  });
  const demanded = present.filter((is) => is.required && !find(released, is)?.required);
  return [...changed, ...demanded.map((is) => `${nameOf(is)} is newly required`)];
}

function contentBreaks(was, is, at, compare) {
  if (was && !is) return [`${at} is gone`];
  return Object.entries(was?.content ?? {}).flatMap(([type, { schema }]) =>
    is.content?.[type] ? compare(schema, is.content[type].schema, at) : `${at} as ${type} is gone`,
  );
}

/** What would break a program that was written against the released operation. */
export function operationBreaks(was, is) {
  if (!is) return ['the route is gone'];
  const needsMore = ROLES.indexOf(is['x-role']) > ROLES.indexOf(was['x-role']);
  const needsBody = is.requestBody?.required && !was.requestBody?.required;
  return [
    ...(needsMore ? [`the role ${is['x-role']} is newly required`] : []),
    ...(needsBody ? ['body is newly required'] : []),
    ...parameterBreaks(was.parameters, is.parameters),
    ...contentBreaks(was.requestBody, is.requestBody, 'body', requestBreaks),
    ...Object.entries(was.responses).flatMap(([status, answer]) =>
      contentBreaks(answer, is.responses[status], status, responseBreaks),
    ),
  ];
}
