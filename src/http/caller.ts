import type { FastifyRequest } from 'fastify';
import { DEFAULT_USER } from '../domain/calibration.ts';
import { ifMatch } from './etag.ts';

type UserRequest = FastifyRequest & { readonly query: { readonly user_id?: string } };

export function userOf(request: UserRequest): string {
  return request.query.user_id ?? DEFAULT_USER;
}

/** Who is asking for a change, in whose namespace, and on what condition. */
export function callerOf(request: UserRequest) {
  return { userId: userOf(request), actor: request.actor, precondition: ifMatch(request) };
}
