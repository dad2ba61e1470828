import type { FastifyInstance, FastifyRequest } from 'fastify';
import { asUtf8, decodeText } from '../ingest/text.ts';
import { parserOf } from '../schema/parser.ts';
import { gunzipped, isGzip } from './gzip.ts';
import { parseJson, parseLargeJson } from './json.ts';
import { SLICE_BYTES } from './json-outline.ts';

declare module 'fastify' {
  interface FastifyRequest {
    isBatch: boolean;
  }
}

export const BODY_LIMIT = 2 ** 20;
export const BATCH_BODY_LIMIT = 16 * 2 ** 20;

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+ *(;|$)/;

/** Reads every body as JSON, whatever its label: `curl -d` calls it a form. */
export function readBodiesAsJson(app: FastifyInstance): void {
  app.decorateRequest('isBatch', false);
  app.removeAllContentTypeParsers();
  // Fastify refuses a label that is not a media type, such as "json", before any parser is asked.
  app.addHook('onRequest', ({ raw: { headers } }, _reply, done) => {
    const type = headers['content-type'] ?? 'application/json';
    if (type !== 'application/json' && !MEDIA_TYPE.test(type))
      headers['content-type'] = 'application/json';
    done();
  });
  // Fastify remembers which parser a named type leads to, but searches anew for the catch-all.
  for (const type of ['application/json', '*']) {
    app.addContentTypeParser<Buffer>(type, { parseAs: 'buffer' }, (request, bytes, done) => {
      if (request.is404) return done(null);
      // A batch is read in its turn, by its route.
      if (request.isBatch) return done(null, bytes);
      let body: unknown;
      try {
        body = jsonIn(request, bytes);
      } catch (error) {
        return done(error as Error);
      }
      if (body instanceof Promise) body.then((value) => done(null, value), done);
      else done(null, body);
    });
  }
}

export function charsetOf({ headers }: FastifyRequest): string | undefined {
  const type = headers['content-type'] ?? '';
  return type.includes(';') ? /charset="?([\w-]+)/i.exec(type)?.[1]?.toLowerCase() : undefined;
}

/** What a body holds or, unless it is small and plain, a promise of that. A batch has `maxItems`. */
export function jsonIn(request: FastifyRequest, bytes: Buffer, maxItems?: number): unknown {
  const charset = charsetOf(request);
  const read = (plain: Buffer): unknown =>
    plain.length > SLICE_BYTES || maxItems
      ? parseLargeJson(asUtf8(plain, charset), maxItems)
      : parseJson(decodeText(plain, charset));
  return isGzip(request, bytes)
    ? gunzipped(bytes, request.routeOptions.bodyLimit).then(read)
    : read(bytes);
}

/** A `preValidation` hook for a POST whose fields are all optional. */
export async function allowEmptyBody(request: FastifyRequest): Promise<void> {
  request.body ??= {};
}

/** One TypeBox schema gives a route its checks, its types and its place in OpenAPI. */
export function applySchemas(app: FastifyInstance): void {
  app.setValidatorCompiler<Parameters<typeof parserOf>[0]>(({ schema, httpPart = 'body' }) => {
    const parse = parserOf(schema, { whole: httpPart, allText: httpPart !== 'body' });
    return (input) => {
      if (input instanceof Buffer) return true;
      try {
        return { value: parse(input) };
      } catch (error) {
        return { error: error as Error };
      }
    };
  });
  // The compiler holds answers to their schemas' types, so there is nothing left to filter.
  app.setSerializerCompiler(() => JSON.stringify);
}
