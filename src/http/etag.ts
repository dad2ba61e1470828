import { hash } from 'node:crypto';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Refusal } from '../domain/shared/refusal.ts';

/** Requests that shared a read answer with the same object, one after another. */
let last: { readonly resource?: object; readonly etag: string } = { etag: '' };

function etagOf(resource: object): string {
  if (resource !== last.resource) {
    last = { resource, etag: `"${hash('sha1', JSON.stringify(resource), 'base64url')}"` };
  }
  return last.etag;
}

/** A tag counts with `W/`, which compressing proxies add, and without the quotes that shells eat. */
function matches(header: string, etag: string): boolean {
  return header
    .split(',')
    .map((tag) => tag.trim().replace(/^W\//, ''))
    .some((tag) => tag === '*' || tag === etag || `"${tag}"` === etag);
}

/** Sets the resource's `ETag`, and 304 where a GET shows that the caller has it already. */
export function tagged<T extends object>(reply: FastifyReply, resource: T): T {
  const { method, headers } = reply.request;
  const etag = etagOf(resource);
  const known = headers['if-none-match'];
  reply.header('etag', etag);
  if (known && (method === 'GET' || method === 'HEAD') && matches(known, etag)) reply.code(304);
  return resource;
}

/** The request's `If-Match` and `If-None-Match: *`, as a check to run on the resource within the write. */
export function preconditionOf(
  request: FastifyRequest,
): (current: object, exists?: boolean) => void {
  const header = request.headers['if-match'];
  return (current, exists = true) => {
    if (header !== undefined && !matches(header, etagOf(current))) {
      throw new Refusal('stale', 'This has changed since the ETag in If-Match; read it again');
    }
    checkAbsent(request, exists);
  };
}

/** The second alone, for a resource that has no ETag. */
export function checkAbsent({ headers }: FastifyRequest, exists: boolean): void {
  if (!exists || headers['if-none-match']?.trim() !== '*') return;
  throw new Refusal('stale', 'This exists already, and If-None-Match: * asks that it does not');
}
