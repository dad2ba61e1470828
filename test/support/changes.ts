import { once } from 'node:events';
import { createServer } from 'node:http';
import { Webhook } from 'standardwebhooks';
import { onTestFinished, vi } from 'vitest';

export const secretOf = (letter) => `whsec_${Buffer.alloc(32, letter).toString('base64')}`;
export const SECRET = secretOf('a');

export const soon = (check, timeout = 30_000) => vi.waitFor(check, { timeout, interval: 50 });
export const changesOf = (api, query = '') => api.list(`/api/changes?limit=1000${query}`);
export const idsOf = (changes) => changes.map(({ id }) => Number(id));
export const upTo = (last, first = 1) =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** A receiver on loopback. `answer` gives a status, a status with headers, or nothing to leave a request hanging. */
export async function startReceiver(answer = () => 204, secret = SECRET) {
  const [tries, taken] = [[], []];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray().catch(() => [])).toString();
    if (!request.complete) return;
    const change = new Webhook(secret).verify(body, request.headers);
    tries.push({ change, body, headers: request.headers, path: request.url });
    const [status, headers] = [await answer(change)].flat();
    if (status < 300) taken.push(change);
    if (status) response.writeHead(status, headers).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}/hook/T0KEN`;
  return { tries, taken, url, env: { WEBHOOK_URLS: url, WEBHOOK_SECRET: secret } };
}

/** Reads server-sent events as a browser does: whole ones only, remembering the last id. */
export async function openStream(base, { query = '', lastId, headers } = {}) {
  const closer = new AbortController();
  onTestFinished(() => closer.abort());
  const response = await fetch(`${base}/api/changes/stream${query}`, {
    headers: { ...headers, ...(lastId && { 'last-event-id': lastId }) },
    signal: closer.signal,
  });
  const stream = { response, changes: [], comments: 0, lastId, close: () => closer.abort() };
  async function read() {
    let rest = '';
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
      const frames = (rest + text).split('\n\n');
      rest = frames.pop();
      for (const frame of frames) {
        const field = (name) => new RegExp(`^${name}: (.*)`, 'm').exec(frame)?.[1];
        stream.lastId = field('id') ?? stream.lastId;
        stream.comments += Number(frame.startsWith(':'));
        if (field('data')) stream.changes.push(JSON.parse(field('data')));
      }
    }
  }
  return Object.assign(stream, { ended: response.ok && read().catch(() => {}) });
}
