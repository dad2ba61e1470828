import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { openStore } from '../../src/store/open.ts';
import { MAX_WAITING_WRITES } from '../../src/store/write-queue.ts';
import { startApp } from '../support/app.ts';
import { tempDatabase } from '../support/databases.ts';
import { expectRefusal } from '../support/datasets.ts';

/** An app whose write queue stands still until `release` is called. */
async function startHeld(env = {}) {
  const store = await openStore(await tempDatabase());
  const api = await startApp(env, { store });
  const release = await new Promise((started) => store.write(() => new Promise(started)));
  return { api, store, release };
}

test('a full write queue sheds with 503 and Retry-After, while reads go on', async () => {
  const { api, store, release } = await startHeld();
  const accepted = api.post('/api/events', { event_id: 'in', risk_score: 1 });
  await api.get('/api/events');
  const waiting = Array.from({ length: MAX_WAITING_WRITES - 1 }, () => store.write(async () => {}));
  const shed = await api.post('/api/events', { event_id: 'out', risk_score: 1 });
  expectRefusal(shed, 503, /queue of 4,096 writes is full/);
  expect(shed.headers['retry-after']).toBe('1');
  expect((await api.get('/ready')).status).toBe(200);

  release();
  await Promise.all([accepted, ...waiting]);
  expect(await api.list('/api/events')).toMatchObject([{ event_id: 'in' }]);
});

test.each(['whole', 'chunked'])('so does a pile of large batches, sent %s', async (way) => {
  const { api, release } = await startHeld();
  const body = JSON.stringify({ events: [{ risk_score: 1 }] }).padEnd(15 * 2 ** 20);
  const url = await api.app.listen({ host: '127.0.0.1', port: 0 });
  const answers = Array.from({ length: 9 }, async () => {
    const sent = way === 'whole' ? body : new Blob([body]).stream();
    const answer = await fetch(`${url}/api/events/batch`, {
      method: 'POST',
      body: sent,
      duplex: 'half',
    });
    return { status: answer.status, body: await answer.json() };
  });
  expectRefusal(await Promise.race(answers), 503, /128 MiB of batches/);
  release();
  await Promise.all(answers);
  expect(await api.list('/api/events')).toHaveLength(8);
  expect((await api.post('/api/events/batch', body)).status).toBeLessThan(300);
});

test('a client that stalls is cut off, and one that is kept waiting is not', async () => {
  const { api, release } = await startHeld({ CLIENT_TIMEOUT: '1' });
  const url = await api.app.listen({ host: '127.0.0.1', port: 0 });
  const send = (start) => {
    const socket = connect(Number(new URL(url).port), '127.0.0.1');
    socket.write(start);
    return socket;
  };
  const head = (line) => `${line} HTTP/1.1\r\nhost: localhost\r\n`;
  const patient = fetch(`${url}/api/events`, { method: 'POST', body: '{"risk_score": 1}' });

  const trickling = send(head('GET /health')).on('error', () => {});
  const drip = setInterval(() => trickling.write('x-more: 1\r\n'), 200);
  const trickled = once(trickling, 'data').finally(() => clearInterval(drip));
  const stalled = ['POST /api/events', 'PUT /api/datasets/d', 'POST /api/attack/traffic?api=a'].map(
    (line) => text(send(`${head(line)}content-length: 100\r\n\r\nscore`)),
  );
  for (const answer of await Promise.all([...stalled, trickled]))
    expect(`${answer}`).toMatch(/^HTTP\/1.1 408/);
  expect(await text(send(''))).toMatch(/^$|408/);

  await sleep(200);
  release();
  expect((await patient).status).toBe(201);
  await vi.waitFor(async () => expect(await api.list('/api/datasets')).toEqual([]));
});

test('batches that are still arriving count by what has arrived, until their clients leave', async () => {
  const api = await startApp();
  const url = await api.app.listen({ host: '127.0.0.1', port: 0 });
  const head = `POST /api/events/batch HTTP/1.1\r\nhost: localhost\r\ncontent-length: ${2 ** 24}\r\n\r\n`;
  const sockets = Array.from({ length: 9 }, () => connect(Number(new URL(url).port), '127.0.0.1'));
  await Promise.all(sockets.map((socket) => new Promise((sent) => socket.write(head, sent))));
  const post = () => api.post('/api/events/batch', '[]'.padEnd(15 * 2 ** 20));
  expect((await post()).status).toBe(201);

  for (const socket of sockets) socket.write(Buffer.alloc(15 * 2 ** 20, ' '));
  expect(`${await Promise.race(sockets.map((socket) => once(socket, 'data')))}`).toMatch(
    /503.*128 MiB of batches/s,
  );
  for (const socket of sockets) socket.destroy();
  await vi.waitFor(async () => expect((await post()).status).toBe(201), 10_000);
});
