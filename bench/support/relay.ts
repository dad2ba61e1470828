import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** Stands between the service and a database of ours, as a network would: it delays, and counts round trips. */
export async function startRelay(databaseUrl: string, delayMs = 0) {
  const url = new URL(databaseUrl);
  const target = { host: url.hostname, port: Number(url.port || 5432), noDelay: true };
  const sockets = new Set<Socket>();
  let roundTrips = 0;

  const server = createServer({ noDelay: true }, (client) => {
    const database = connect(target);
    let wasAnswered = true;
    client.on('data', (bytes) => {
      roundTrips += Number(wasAnswered);
      wasAnswered = false;
      if (delayMs > 0) setTimeout(() => database.write(bytes), delayMs);
      else database.write(bytes);
    });
    database.on('data', (bytes) => {
      wasAnswered = true;
      client.write(bytes);
    });
    for (const [one, other] of [
      [client, database],
      [database, client],
    ] as const) {
      sockets.add(one.on('error', () => {}).on('close', () => other.destroy()));
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  url.host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url: url.href,
    roundTrips: () => roundTrips,
    stop(): void {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
