import type { FastifyReply, FastifyRequest } from 'fastify';
import { DEFAULT_USER } from '../domain/shared/names.ts';
import { Refusal } from '../domain/shared/refusal.ts';
import { preconditionOf } from './etag.ts';

type UserRequest = FastifyRequest & { readonly query: { readonly user_id?: string } };

export function userOf(request: UserRequest): string {
  return request.query.user_id ?? DEFAULT_USER;
}

/** Who is asking for a change, and on what condition. */
export function editorOf(request: FastifyRequest) {
  return { actor: request.actor, precondition: preconditionOf(request) };
}

/** The same, and in whose namespace. */
export function callerOf(request: UserRequest) {
  return { userId: userOf(request), actor: request.actor, precondition: preconditionOf(request) };
}

/** Who is waiting for a long job, with a signal that fires if they hang up first. */
export function requesterOf({ raw, request }: FastifyReply) {
  const controller = new AbortController();
  if (raw.destroyed) controller.abort(callerGone());
  raw.once('close', () => raw.writableEnded || controller.abort(callerGone()));
  return { actor: request.actor, signal: controller.signal };
}

export function callerGone(): Refusal {
  return new Refusal('malformed', 'The connection closed before the request was answered');
}
