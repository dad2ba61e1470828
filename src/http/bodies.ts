import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Refusal } from '../domain/shared/refusal.ts';
import { decodeText } from '../ingest/text.ts';
import { parserOf } from '../schema/parser.ts';

export const BODY_LIMIT = 2 ** 20;
export const BATCH_BODY_LIMIT = 16 * 2 ** 20;

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+ *(;|$)/;

/** Reads every body as JSON, whatever its label: `curl -d` calls it a form. */
export function readBodiesAsJson(app: FastifyInstance): void {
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
      // A chunked body states no length, and the limit on waiting batches needs one.
      request.raw.headers['content-length'] ??= String(bytes.length);
      let body: unknown;
      try {
        body = parseJson(request, bytes);
      } catch (error) {
        if (!request.is404) return done(error as Error);
      }
      done(null, body);
    });
  }
}

export function charsetOf({ headers }: FastifyRequest): string | undefined {
  const type = headers['content-type'] ?? '';
  return type.includes(';') ? /charset="?([\w-]+)/i.exec(type)?.[1]?.toLowerCase() : undefined;
}

function parseJson(request: FastifyRequest, bytes: Buffer): unknown {
  const coding = request.headers['content-encoding'] ?? 'identity';
  if (coding !== 'identity') {
    throw new Refusal('malformed', `This route does not take the Content-Encoding ${coding}`);
  }
  const text = decodeText(bytes, charsetOf(request));
  try {
    return text.trim() === '' ? undefined : JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message.toWellFormed();
    throw new Refusal('malformed', `The body is not valid JSON: ${cause}`);
  }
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
