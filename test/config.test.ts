import { expect, test } from 'vitest';
import { parseConfig } from '../src/config.ts';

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
