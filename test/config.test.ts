import { expect, test } from 'vitest';
import { parseConfig } from '../src/config.ts';
import { shown } from '../src/store/location.ts';
import { settingsOf } from '../src/store/postgres/settings.ts';

test('unset and empty settings give the defaults', () => {
  expect(parseConfig({ PORT: '', API_KEYS: ' ' })).toMatchObject({
    host: '127.0.0.1',
    port: 8000,
    databaseUrl: 'data/calibration.db',
    apiKeys: [],
    logLevel: 'info',
    rateLimit: undefined,
  });
});

test.each([
  ['PORT', 'eighty'],
  ['PORT', '70000'],
  ['LOG_LEVEL', 'loud'],
  ['RATE_LIMIT', '0'],
  ['ALLOW_ANONYMOUS', 'maybe'],
  ['HOST', '0.0.0.0'],
  ['CORS_ORIGINS', 'dashboard.example'],
  ['CORS_ORIGINS', 'https://dashboard.example/app'],
  ['CORS_ORIGINS', '*'],
  ['DATABASE_URL', 'mysql://root:hunter2@localhost/db'],
  ['DATABASE_URL', ':memory:'],
  ['DATABASE_URL', 'postgres:/u:hunter2@localhost/db'],
  ['DATABASE_URL', 'jdbc:postgresql://localhost/db?password=hunter2'],
  ['DATABASE_URL', 'host=localhost password=hunter2'],
  ['DATABASE_URL', 'postgres://u:hunter2#@localhost/db'],
  ['DATABASE_URL', 'postgres://localhost/db?statement_timeout=30s'],
  ['API_KEYS', 'hunter2'],
  ['API_KEYS', 'ops:hunter2:admin'],
  ['API_KEYS', 'a:read:hunter2,b:admin:hunter2'],
  ['API_KEYS', ','],
])('%s=%s is refused in one line that names it and holds no secret', (name, value) => {
  const parse = () => parseConfig({ [name]: value });
  expect(parse).toThrow(new RegExp(`^${name} [^\n]+$`));
  expect(parse).not.toThrow(/hunter2/);
});

test.each([{ API_KEYS: 'a:read:s' }, { ALLOW_ANONYMOUS: 'true' }])('%j allows any HOST', (env) => {
  expect(parseConfig({ ...env, HOST: '0.0.0.0' }).host).toBe('0.0.0.0');
});

test.each([
  ['postgres://u:hunter2@db:5432/app?sslmode=require', 'postgres://db:5432/app'],
  ['postgres://db/app?password=a@hunter2', '(a URL)'],
  ['postgres://u:12/hunter2@db/app', '(a URL)'],
  ['--to=postgres://u:hunter2@db/app', '(a URL)'],
  ['data/me@home.db', 'data/me@home.db'],
])('%s is shown as %s', (url, text) => {
  expect(shown(url)).toBe(text);
});

test.each([
  [
    'postgres://u:50%off@/db?host=/run/pg&query_timeout=0',
    'postgres://u:50%off@/db?host=/run/pg',
    undefined,
  ],
  [
    'postgres://db/a?options=-c%20search_path%3Dours&sslrootcert=/ca.crt',
    'postgres://db/a?sslrootcert=/ca.crt',
    'ours',
  ],
  [
    'postgres://db/a?options=endpoint%3De+-csearch_path%3Dours',
    'postgres://db/a?options=endpoint%3De',
    'ours',
  ],
])('the driver is given %s as %s', (url, connectionString, schema) => {
  expect(settingsOf(url)).toMatchObject({ connectionString, schema });
});
