import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { refuseBrokenRequest } from './problems.ts';

/** However steadily it trickles in. */
const WHOLE_REQUEST_MS = 300_000;

/** Fastify's options for a server that gives a stalled client this long. */
export function timeoutsOf(seconds: number) {
  const ms = seconds * 1000;
  return {
    connectionTimeout: ms,
    requestTimeout: WHOLE_REQUEST_MS,
    http: { headersTimeout: ms, connectionsCheckingInterval: 1000 },
  };
}

/** Ends a connection that has gone quiet, unless it is the service that keeps the client waiting. */
export function endStalledClients({ server }: FastifyInstance): void {
  server.on('timeout', (socket: Socket & { _httpMessage?: ServerResponse | null }) => {
    // Node has no public way from a socket to its request, short of a listener on every one.
    const answer = socket._httpMessage;
    if (!answer || answer.headersSent) socket.destroy();
    else if (!answer.req.complete)
      refuseBrokenRequest({ code: 'ERR_HTTP_REQUEST_TIMEOUT' }, socket);
  });
}
