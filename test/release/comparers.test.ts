import { describe, expect, test } from 'vitest';
import { operationBreaks, operationsOf } from './support/api-breaks.ts';
import { differences } from './support/differences.ts';
import { requestBreaks, responseBreaks } from './support/schema-breaks.ts';

const [text, number, integer, nothing] = ['string', 'number', 'integer', 'null'].map((type) => ({
  type,
}));
const object = (properties, ...required) => ({ type: 'object', properties, required });
const list = (items) => ({ type: 'array', items });
const map = (additionalProperties) => ({ type: 'object', additionalProperties });
const either = (...anyOf) => ({ anyOf });
const words = (...values) => ({ ...text, enum: values });

describe('a request', () => {
  test.each([
    ['x.a is gone', object({ a: text }), object({})],
    ['x newly requires a', object({ a: text }), object({ a: text }, 'a')],
    ['x[].*.a is gone', list(map(object({ a: text }))), list(map(object({})))],
    ['x.a is gone', either(text, object({ a: text })), either(object({}), text)],
    ['x.* is gone', object({}), map(false)],
    ['x no longer takes number', either(text, number), text],
    ['x no longer takes number', number, integer],
    ['x no longer takes any value', {}, text],
    ['x has lost b', words('a', 'b'), words('a', 'c')],
    ['x is limited to a list', text, words('a')],
    ['x has a higher minimum', number, { ...number, minimum: 0 }],
    ['x has a higher minimum', { minimum: 0 }, { exclusiveMinimum: 0 }],
    ['x has a lower maximum', { maximum: 9 }, { maximum: 8 }],
    ['x has a higher minItems', list(text), { ...list(text), minItems: 1 }],
    ['x has a lower maxLength', { maxLength: 9 }, { maxLength: 8 }],
    ['x has another pattern', text, { ...text, pattern: '^a' }],
    ['x has another default', { default: 1 }, { default: 2 }],
  ])('breaks where %s (%#)', (what, was, is) => {
    expect(requestBreaks(was, is, 'x')).toEqual([what]);
  });

  test.each([
    ['a type', text, either(number, text)],
    ['fractions', integer, number],
    ['a value', words('a', 'b'), either(words('a'), words('b', 'c'))],
    ['an optional field', object({ a: text }, 'a'), object({ a: text, b: text })],
    ['unknown fields', map(false), object({})],
    ['range', { exclusiveMinimum: 0, maximum: 1 }, { minimum: 0, exclusiveMaximum: 2 }],
  ])('may gain %s', (_what, was, is) => {
    expect(requestBreaks(was, is, 'x')).toEqual([]);
  });

  test('with a keyword that is not read is refused, not passed', () => {
    expect(() => requestBreaks(text, { allOf: [number] }, 'x')).toThrow(/allOf/);
  });
});

describe('a response', () => {
  const [a, b] = [object({ a: text }), object({ b: text })];

  test.each([
    ['x[].*.a is gone', list(map(a)), list(map(b))],
    ['x.b is gone', either(a, b), a],
    ['x is no longer an object', either(a, nothing), nothing],
    ['x may lack a', object({ a: text }, 'a'), a],
    ['x.a may now be null', a, object({ a: either(text, nothing) })],
    ['x may now be null', text, { type: ['string', 'null'] }],
    ['x may now be number', integer, number],
    ['x has lost b', words('a', 'b'), words('a', 'c')],
  ])('breaks where %s', (what, was, is) => {
    expect(responseBreaks(was, is, 'x')).toEqual([what]);
  });

  test.each([
    ['gain a field', a, object({ a: text, b: text }, 'a', 'b')],
    ['gain a value', words('a'), words('a', 'b')],
    ['stop being null', either(a, nothing), a],
  ])('may %s', (_what, was, is) => {
    expect(responseBreaks(was, is, 'x')).toEqual([]);
  });
});

describe('an operation', () => {
  const json = (schema) => ({ content: { 'application/json': { schema } } });
  const limit = { in: 'query', name: 'limit', schema: number };
  const tree = { $ref: '#/components/schemas/Tree' };
  const post = {
    'x-role': 'write',
    parameters: [limit],
    requestBody: json(text),
    responses: { 200: json(tree) },
  };
  const operationIn = (methods, Tree = object({ name: text, children: list(tree) })) =>
    operationsOf({ paths: { '/a': methods }, components: { schemas: { Tree } } })['POST /a'];
  const breaksOf = (...present) => operationBreaks(operationIn({ post }), operationIn(...present));

  test.each([
    ['the role admin is newly required', { 'x-role': 'admin' }],
    ['query limit is gone', { parameters: [] }],
    ['query limit is newly required', { parameters: [{ ...limit, required: true }] }],
    ['query limit no longer takes number', { parameters: [{ ...limit, schema: integer }] }],
    ['body is newly required', { requestBody: { ...json(text), required: true } }],
    ['body as application/json is gone', { requestBody: { content: {} } }],
    ['body no longer takes string', { requestBody: json(number) }],
    ['200 is gone', { responses: { 201: json(tree) } }],
  ])('breaks where %s', (what, change) => {
    expect(breaksOf({ post: { ...post, ...change } })).toEqual([what]);
  });

  test('breaks under another method', () => {
    expect(breaksOf({ put: post })).toEqual(['the route is gone']);
  });

  test('breaks behind a $ref', () => {
    expect(breaksOf({ post }, object({ children: list(tree) }))).toEqual(['200.name is gone']);
  });

  test('may gain an optional parameter, and need a lower role', () => {
    const parameters = [limit, { ...limit, name: 'page' }];
    expect(breaksOf({ post: { ...post, parameters, 'x-role': 'read' } })).toEqual([]);
  });
});

test.each([
  [{ a: [{ b: 0.3 }] }, { a: [{ b: 0.1 + 0.2, c: 1 }], d: 1 }, []],
  [{ a: null }, {}, ['a']],
  [{ a: {} }, { a: [] }, ['a']],
  [{ a: 0.3, b: 2 ** 50, c: 1 }, { a: 0.300001, b: 2 ** 50 + 1, c: '1' }, ['a', 'b', 'c']],
  [{ a: [1] }, { a: [1, 2] }, ['a.length']],
  [{ a: [1, 2] }, { a: [2, 1] }, ['a.0', 'a.1']],
])('the answers %j and %j differ at %j', (was, is, paths) => {
  expect(differences(was, is).map(({ path }) => path)).toEqual(paths);
});
