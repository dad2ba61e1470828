import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, test } from 'vitest';
import { startApp } from '../support/app.ts';
import { falsePositive } from '../support/client.ts';

const API_KEYS = 'dash:read:r-secret,pipeline:write:w-secret,ops:admin:a:secret';
const URL = '/api/calibration';
const key = (secret) => ({ 'x-api-key': secret });

describe('with keys', () => {
  test.each([
    ['no key', {}, [401, 401, 401, 401]],
    ['a wrong key', key('r-secre'), [401, 401, 401, 401]],
    ['read', key('r-secret'), [200, 200, 403, 403]],
    ['write, as a bearer token', { authorization: 'bearer w-secret' }, [200, 200, 201, 403]],
    ['admin', key('a:secret'), [200, 200, 201, 200]],
  ])('%s may read, classify, report and set as its role says', async (_name, headers, statuses) => {
    const api = await startApp({ API_KEYS, ALLOW_ANONYMOUS: 'true' });
    const answers = [
      await api.get(URL, headers),
      await api.post('/api/classify', { risk_score: 1 }, headers),
      await api.post('/api/feedback', falsePositive(75), headers),
      await api.patch(URL, {}, headers),
    ];
    expect(answers.map(({ status }) => status)).toEqual(statuses);
  });

  test('the history and the log name the key, and no log holds a secret', async () => {
    const api = await startApp({ API_KEYS, LOG_LEVEL: 'trace' });
    await api.patch(URL, { low_threshold: 1 }, key('a:secret'));
    await api.patch(URL, {}, { authorization: 'Bearer w-secret' });
    await api.get(`${URL}?key=r-secret`, key('wrong-secret'));
    expect((await api.get(`${URL}/history`, key('r-secret'))).body.items[0].actor).toBe('ops');
    expect(api.logs).toContainEqual(expect.objectContaining({ cause: 'manual', actor: 'ops' }));
    expect(JSON.stringify(api.logs)).not.toMatch(/[-:]secret/);
  });

  test.each([
    ['/api/events/batch', '', 9999, 401],
    ['/api/nothing', '', 9999, 401],
    ['/api/events', 'w-secret', 2 ** 21, 413],
    ['/api/events', 'w-secret', 9999, 100],
    ['/api/attack/traffic?api=a', 'w-secret', 9999, 100],
  ])(
    '%s with the key %j and %d bytes to come first gets %d',
    async (path, secret, length, status) => {
      const url = await (await startApp({ API_KEYS })).app.listen({ host: '127.0.0.1', port: 0 });
      const socket = connect(Number(url.split(':')[2]), '127.0.0.1');
      socket.write(
        `POST ${path} HTTP/1.1\r\nhost: a\r\nx-api-key: ${secret}\r\nexpect: 100-continue\r\ncontent-length: ${length}\r\n\r\n`,
      );
      const [answer] = await once(socket, 'data');
      socket.destroy();
      expect(`${answer}`).toMatch(`HTTP/1.1 ${status} `);
    },
  );

  test("a browser's login opens the docs, but not the API", async () => {
    const api = await startApp({ API_KEYS });
    const login = { authorization: `Basic ${btoa('ops:a:secret')}` };
    expect((await api.get('/docs')).headers['www-authenticate']).toMatch(/^Basic/);
    expect((await api.get('/docs', login)).status).toBe(200);
    expect((await api.post(`${URL}/reset`, undefined, login)).status).toBe(401);
  });

  test('RATE_LIMIT counts for each key, and for guesses, but not for health checks', async () => {
    const api = await startApp({ API_KEYS, RATE_LIMIT: '2' });
    const thrice = async (url, headers) => {
      const answers = [];
      for (const i of [0, 1, 2]) answers.push(await api.get(url, headers(i)));
      return answers;
    };
    const statuses = (answers) => answers.map(({ status }) => status);
    const limited = await thrice(URL, () => key('r-secret'));
    expect(statuses(limited)).toEqual([200, 200, 429]);
    expect(limited[2].body.detail).toContain('RATE_LIMIT');
    expect(Number(limited[2].headers['retry-after'])).toBeGreaterThan(0);
    expect(statuses(await thrice(URL, (i) => key(`guess-${i}`)))).toEqual([401, 401, 429]);
    expect(statuses(await thrice('/health', () => ({})))).toEqual([200, 200, 200]);
    expect((await api.get(URL, key('w-secret'))).status).toBe(200);
  });
});

describe('with no keys', () => {
  test.each([
    [{ origin: 'https://foreign.example' }, 'CORS_ORIGINS'],
    [{ origin: 'null' }, 'CORS_ORIGINS'],
    [{ origin: 'http://localhost:3000', host: 'localhost:8000' }, 'CORS_ORIGINS'],
    [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'image' }, 'CORS_ORIGINS'],
    [{ host: 'foreign.example:8000', origin: 'http://foreign.example:8000' }, 'ALLOW_ANONYMOUS'],
    [{ host: '127.0.0.1.foreign.example' }, 'ALLOW_ANONYMOUS'],
  ])('%j is refused, naming %s', async (headers, setting) => {
    const { status, body } = await (await startApp()).post(`${URL}/reset`, undefined, headers);
    expect([status, body.detail]).toEqual([403, expect.stringContaining(setting)]);
  });

  test.each([
    [{}, { host: '[::1]:8000', origin: 'http://[::1]:8000' }],
    [{}, { host: '127.0.0.1:8000', 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' }],
    [{ ALLOW_ANONYMOUS: 'true' }, { host: 'api.example', origin: 'https://api.example' }],
  ])('with %j, %j is served', async (env, headers) => {
    expect((await (await startApp(env)).get(URL, headers)).status).toBe(200);
  });
});

test.each([{}, { API_KEYS }])(
  'CORS_ORIGINS lets a dashboard write and read ETags (%#)',
  async (env) => {
    const api = await startApp({
      ...env,
      CORS_ORIGINS: 'https://Dash.example/, http://localhost:3000',
    });
    const origin = 'https://dash.example';
    const preflight = await api.send('OPTIONS', URL, undefined, {
      origin,
      'access-control-request-method': 'PATCH',
      'access-control-request-headers': 'if-match,x-api-key',
    });
    expect(preflight.status).toBe(204);
    expect(preflight.headers).toMatchObject({
      'access-control-allow-origin': origin,
      'access-control-allow-methods': expect.stringContaining('PUT, PATCH, DELETE'),
      'access-control-allow-headers': 'if-match,x-api-key',
    });
    const read = (from) => api.get(URL, { origin: from, ...key('r-secret') });
    expect((await read(origin)).headers['access-control-expose-headers']).toContain('ETag');
    expect((await read('https://foreign.example')).headers).not.toHaveProperty(
      'access-control-allow-origin',
    );
  },
);
