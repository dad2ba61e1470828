import pino from 'pino';
import { onTestFinished } from 'vitest';
import { buildApp } from '../../src/app.ts';
import { parseConfig } from '../../src/config.ts';
import { clientOf, decode, encode } from './client.ts';
import { expectDocumented } from './contract.ts';
import { tempDatabase } from './databases.ts';

/** The app on a database of its own, with a client that checks each answer against OpenAPI. */
export async function startApp(env = {}, parts = {}) {
  const settings = { ...env, DATABASE_URL: env.DATABASE_URL ?? (await tempDatabase()) };
  const config = parseConfig(settings);
  const logs = [];
  const log = pino({ level: config.logLevel }, { write: (line) => logs.push(JSON.parse(line)) });
  const app = await buildApp(config, { log, ...parts });
  app.addHook('onSend', (request, reply, _payload, done) => {
    reply.header('x-route', request.routeOptions.url ?? '');
    done();
  });
  await app.ready();
  onTestFinished(() => app.close());

  async function send(method, url, given, extraHeaders) {
    const { body, headers } = encode(given, extraHeaders);
    const response = await app.inject({ method, url, payload: body, headers });
    const answer = {
      status: response.statusCode,
      headers: response.headers,
      body: decode(response.body, response.headers['content-type']),
    };
    expectDocumented(app, method, response.headers['x-route'], answer);
    return answer;
  }

  async function restart(changes = {}, newParts = parts) {
    await app.close();
    return startApp({ ...settings, ...changes }, newParts);
  }

  return { ...clientOf(send), app, logs, restart, database: settings.DATABASE_URL };
}
