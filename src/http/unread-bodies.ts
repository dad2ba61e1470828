import type { IncomingMessage } from 'node:http';
import { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

/** A request may be refused before its body is read, and the client must get to hear of it. */

/** How long the rest of a refused body may take. */
const LINGER_MS = 30_000;

/** A client that sends `Expect: 100-continue` is told to go on only once its body is wanted. */
export function continueOnDemand({ server }: FastifyInstance): void {
  server.on('checkContinue', (request, response) => {
    request.on('newListener', function onListener(name) {
      if (name !== 'data' && name !== 'readable') return;
      request.off('newListener', onListener);
      if (!response.headersSent) response.writeContinue();
    });
    server.emit('request', request, response);
  });
}

/**
 * Reads the rest of a body and drops it. Closing a socket with bytes unread resets it, and a client
 * or a proxy that is still sending then loses the answer (RFC 9112, section 9.6).
 */
export function dropBody(request: IncomingMessage): void {
  const { socket } = request;
  if (request.complete || !(socket instanceof Socket)) return;
  request.unpipe().resume();
  const close = (): void => Socket.prototype.destroySoon.call(socket);
  socket.destroySoon = () => {
    if (request.complete) return close();
    socket.end();
    request.once('end', close);
    const timer = setTimeout(() => socket.destroy(), LINGER_MS).unref();
    socket.once('close', () => clearTimeout(timer));
  };
}
