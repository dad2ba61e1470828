import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { buildApp } from '../../src/app.ts';
import { parseConfig } from '../../src/config.ts';
import { startApp } from '../support/app.ts';
import { falsePositive } from '../support/client.ts';
import { tempDatabase } from '../support/databases.ts';
import { SIMPLE } from '../support/policies.ts';

/** The app, and every route that Fastify saw added to it. */
async function startWithRouteTable(env) {
  const routes = [];
  const watch = ({ fastify }) => fastify.addHook('onRoute', (route) => routes.push(route));
  subscribe('fastify.initialization', watch);
  const api = await startApp(env).finally(() => unsubscribe('fastify.initialization', watch));
  return {
    api,
    routes: routes.flatMap((route) =>
      [route.method].flat().map((method) => ({ ...route, method })),
    ),
  };
}

test('every route has a role, which is enforced', async () => {
  const { api, routes } = await startWithRouteTable({
    API_KEYS: 'r:read:read,w:write:write,a:admin:admin',
  });
  const roles = ['public', 'read', 'write', 'admin'];
  expect(routes.length).toBeGreaterThan(25);

  for (const { method, url, config } of routes) {
    expect(roles, `${method} ${url}`).toContain(config.role);
    for (const [rank, role] of roles.entries()) {
      const headers = role === 'public' ? {} : { 'x-api-key': role };
      const { status } = await api.send(
        method,
        // A stream that was let in would never end.
        url
          .replace(/:file.*/, 'a.js')
          .replace(/:\w+|\*/g, 'x')
          .replace(/stream$/, 'stream?after=9'),
        undefined,
        headers,
      );
      const isRefused = status === 401 || status === 403;
      expect(isRefused, `${method} ${url} as ${role}`).toBe(rank < roles.indexOf(config.role));
    }
  }
  const open = routes.filter(({ config, method }) => config.role === 'public' && method === 'GET');
  expect(open.map(({ url }) => url)).toEqual([
    '/',
    expect.stringMatching(/^\/assets\//),
    '/health',
    '/ready',
  ]);
});

test('every route of the API is in a valid OpenAPI document', async () => {
  const { api, routes } = await startWithRouteTable();
  const document = (await api.get('/openapi.json')).body;
  expect(await new Validator().validate(document)).toEqual({ valid: true });

  const served = routes
    .filter(({ method, url }) => method !== 'HEAD' && !/^\/(docs|assets|$)/.test(url))
    .map(({ method, url, config }) => `${method} ${url.replace(/:(\w+)/g, '{$1}')} ${config.role}`);
  const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );
  const documented = operations.map(
    (one) => `${one.method.toUpperCase()} ${one.path} ${one['x-role']}`,
  );
  expect(documented.sort()).toEqual(served.sort());
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
});

test('a route that states no role is refused, even on an open service', async () => {
  const app = await buildApp(
    parseConfig({ DATABASE_URL: await tempDatabase(), LOG_LEVEL: 'silent' }),
  );
  app.get('/forgotten', async () => ({}));
  expect((await app.inject('/forgotten')).statusCode).toBe(403);
  await app.close();
});

test.each(['/docs', '/docs/'])('%s loads everything from the service itself', async (page) => {
  const api = await startApp();
  const links = [...(await api.get(page)).body.matchAll(/(?:src|href)="([^"]+)"/g)];
  expect(links.length).toBeGreaterThan(2);
  for (const [, link] of links) {
    const url = new URL(link, `http://localhost${page}`);
    expect([url.host, (await api.get(url.pathname)).status]).toEqual(['localhost', 200]);
  }
});

test("metrics count what was stored, and take no label from a caller's text", async () => {
  const api = await startApp();
  await api.post('/api/feedback/batch', {
    feedback: [falsePositive(75), { feedback_type: 'correct' }],
  });
  await api.post('/api/feedback', falsePositive(75));
  await api.get('/api/events/private-id');
  await api.get('/private-path');
  const { body } = await api.get('/metrics');
  expect(body).toContain('calibration_feedback_total{type="false_positive"} 1\n');
  expect(body).toContain('calibration_events_total{level="high"} 1\n');
  expect(body).toContain(
    'http_request_duration_seconds_count{method="GET",route="/api/events/:event_id",status="404"} 1\n',
  );
  expect(body).not.toContain('private');
});

test('single requests are logged at debug only', async () => {
  for (const [LOG_LEVEL, lines] of [
    ['info', 0],
    ['debug', 1],
  ]) {
    const api = await startApp({ LOG_LEVEL });
    await api.get('/health');
    expect(api.logs.filter(({ path }) => path === '/health')).toHaveLength(lines);
  }
});

test('If-None-Match: * lets a PUT create, and not replace', async () => {
  const api = await startApp();
  const create = async (path, body) =>
    (await api.put(`/api/${path}`, body, { 'if-none-match': '*' })).status;
  for (const [path, body] of [
    ['policies/p', SIMPLE],
    ['attack/types/scraping', { variables: { A: {} } }],
    [
      'attack/threshold',
      {
        api_name: 'shop',
        mode: 'user',
        ioc_threshold: [{ type: 'login_attack', variable: 'A', tn: 5 }],
      },
    ],
  ]) {
    expect([await create(path, body), await create(path, body)], path).toEqual([
      expect.toBeOneOf([200, 201]),
      412,
    ]);
  }
  for (const path of ['calibration', 'calibration/segments/a', 'attack/config'])
    expect(await create(path, {})).toBe(412);
});

test('no refusal logs what a query string said', async () => {
  const api = await startApp();
  await api.get('/api/events/1?user_id=ann@example.com');
  await api.post('/api/feedback?user_id=ann@example.com', {
    event_id: 1,
    feedback_type: 'correct',
  });
  await api.get('/api/events?ann@example.com');
  expect(api.logs.map(({ status }) => status)).toEqual([404, 404, 422]);
  expect(JSON.stringify(api.logs)).not.toContain('ann@');
});

test('the main schemas have names, by which routes refer to them', async () => {
  const { paths, components } = (await (await startApp()).get('/openapi.json')).body;
  expect(Object.keys(components.schemas)).toEqual(
    expect.arrayContaining(['Calibration', 'Event', 'Feedback', 'Change', 'Problem']),
  );
  expect(
    paths['/api/events/{event_id}'].get.responses[200].content['application/json'].schema.$ref,
  ).toBe('#/components/schemas/Event');
});
