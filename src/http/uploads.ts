import { type TSchema, Type } from '@sinclair/typebox';
import type { FastifyRequest } from 'fastify';
import { Refusal } from '../domain/shared/refusal.ts';
import { uploadTooLarge } from '../ingest/refusals.ts';
import { callerGone } from './caller.ts';
import type { App } from './server.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Describes, for OpenAPI alone, a body that is streamed and so checked by no schema. */
    upload?: object;
  }
}

/** Adds routes whose body is a file. It is left unread, for `uploadOf`. */
export function uploadRoutes(app: App, addRoutes: (scope: App) => void): void {
  app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', (_request, _payload, done) => done(null));
    addRoutes(scope.withTypeProvider());
  });
}

/** A route's `config.upload`, with the schema of the JSON that may come in place of a file. */
export function fileBody(description: string, types: readonly string[], json?: TSchema): object {
  const schema = Type.String({ format: 'binary' });
  const files = Object.fromEntries(types.map((type) => [type, { schema }]));
  return {
    description,
    content: { ...files, ...(json && { 'application/json': { schema: json } }) },
  };
}

export function uploadOf(
  { raw, headers }: FastifyRequest,
  maxBytes: number,
): AsyncIterable<Uint8Array> {
  const { 'content-length': length, 'content-encoding': coding = 'identity' } = headers;
  if (Number(length) > maxBytes) throw uploadTooLarge(maxBytes);
  if (!/^(identity|(x-)?gzip)$/i.test(coding)) {
    throw new Refusal('malformed', `This route takes the Content-Encoding gzip, not ${coding}`);
  }
  return (async function* () {
    try {
      yield* raw.iterator({ destroyOnReturn: false });
    } catch {
      throw callerGone();
    }
  })();
}
