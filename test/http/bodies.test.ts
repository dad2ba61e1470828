import { expect, test } from 'vitest';
import { startApp } from '../support/app.ts';

const JSON_TEXT = '{"risk_score": 75, "camera_id": "café"}';
const utf16 = Buffer.from(`\ufeff${JSON_TEXT}\r\n`, 'utf16le');

test.each([
  ['labelled as a form', JSON_TEXT, 'application/x-www-form-urlencoded'],
  ['with a label that is no media type', JSON_TEXT, 'json'],
  ['labelled twice', JSON_TEXT, 'application/json, application/json'],
  ['labelled as text', JSON_TEXT, 'text/plain'],
  ['with a byte-order mark', `\ufeff${JSON_TEXT}`, 'application/json'],
  ['in UTF-16LE', utf16, 'application/json'],
  ['in UTF-16BE', Buffer.from(utf16).swap16(), 'application/json; charset=utf-8'],
  [
    'in a declared charset',
    Buffer.from(JSON_TEXT, 'latin1'),
    'application/json; charset=ISO-8859-1',
  ],
])('JSON %s is read', async (_name, payload, type) => {
  const { body } = await (await startApp()).post('/api/events/', payload, { 'content-type': type });
  expect(body).toMatchObject({ risk_score: 75, camera_id: 'café' });
});

test.each([
  ['cut-off JSON', '{"risk_score": 7', 400, 'not valid JSON'],
  ['a real form', 'risk_score=75', 400, 'not valid JSON'],
  ['an undeclared code page', Buffer.from(JSON_TEXT, 'latin1'), 400, 'not valid utf-8'],
  ['no body', '', 422, 'body must be a JSON object'],
  ['an array', '[]', 422, 'body must be a JSON object'],
  ['a number past the largest', '{"risk_score": 1, "n": 1e999}', 422, 'n is too large'],
  ['a NUL', '{"risk_score": 1, "event_id": "a\\u0000"}', 422, 'event_id must not hold a NUL'],
  ['a lone surrogate', '{"risk_score": 1, "camera_id": "\\ud800"}', 422, 'camera_id must not hold'],
  [
    '__proto__ as a name',
    '{"risk_score": 1, "segment": {"__proto__": "a"}}',
    422,
    'segment.__proto__',
  ],
  [
    'deep nesting',
    `{"risk_score": 1, "n": ${'['.repeat(1e5)}${']'.repeat(1e5)}}`,
    422,
    '32 levels',
  ],
  ['more than 1 MiB', ' '.repeat(2 ** 20 + 1), 413, 'limit of 1 MiB'],
])('%s is refused as a problem that names the cause', async (_name, payload, status, cause) => {
  const { body, headers } = await (await startApp()).post('/api/events', payload);
  expect(headers['content-type']).toMatch(/^application\/problem\+json/);
  expect(body).toMatchObject({
    type: 'about:blank',
    status,
    detail: expect.stringContaining(cause),
  });
});

test('every invalid field is named', async () => {
  const { body } = await (await startApp()).patch('/api/calibration', {
    low_threshold: -1,
    decay_factor: 'x',
  });
  expect(body.errors.map(({ field }) => field)).toEqual(['low_threshold', 'decay_factor']);
});

test('a wrong path, method or escape is a problem too', async () => {
  const api = await startApp();
  expect((await api.post('/api/nothing', 'not json')).body).toMatchObject({
    status: 404,
    title: 'Not Found',
  });
  expect((await api.get('/api/events/%zz')).body.status).toBe(400);
  expect((await api.get('/api/calibration?user_id=%00')).body.status).toBe(422);
  const { body, headers } = await api.delete('/api/calibration');
  expect([body.status, headers.allow]).toEqual([405, 'GET, HEAD, PUT, PATCH']);
});
