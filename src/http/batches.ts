import type { FastifyInstance, RouteHandlerMethod } from 'fastify';
import { Refusal } from '../domain/shared/refusal.ts';
import { BODY_LIMIT } from './bodies.ts';

const MAX_HELD_BYTES = 128 * 2 ** 20;

/** The write queue counts requests, so routes that take large bodies share a limit in bytes too. */
export function limitHeldBatches(app: FastifyInstance): void {
  let held = 0;
  app.addHook('onRoute', (route) => {
    const { handler, bodyLimit = BODY_LIMIT } = route;
    if (bodyLimit <= BODY_LIMIT) return;

    route.handler = async function (request, reply) {
      const size = Number(request.headers['content-length'] ?? 0);
      if (held + size > MAX_HELD_BYTES) {
        const waiting = `${MAX_HELD_BYTES / 2 ** 20} MiB of batches are waiting already`;
        throw new Refusal('unavailable', waiting);
      }
      held += size;
      try {
        return await handler.call(this, request, reply);
      } finally {
        held -= size;
      }
    } satisfies RouteHandlerMethod;
  });
}
