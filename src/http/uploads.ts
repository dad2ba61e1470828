import { isDeepStrictEqual } from 'node:util';
import { type Static, type TSchema, Type } from '@sinclair/typebox';
import type { FastifyRequest } from 'fastify';
import { invalid } from '../domain/shared/refusal.ts';
import { uploadTooLarge } from '../ingest/refusals.ts';
import type { Incoming } from '../ingest/spool.ts';
import { parserOf } from '../schema/parser.ts';
import { callerGone } from './caller.ts';
import { fileInForm } from './forms.ts';
import { refuseOtherEncodings } from './gzip.ts';
import type { App } from './server.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Describes, for OpenAPI alone, a body that is streamed and so checked by no schema. */
    upload?: object;
  }
}

const FORM_TYPE = /^multipart\/form-data\s*;.*boundary=/i;
const FORM_START = /^\s*(--|-?$)/;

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
  const form = Type.Object(
    { file: schema },
    { description: "Other fields are read as the query's options" },
  );
  return {
    description,
    content: {
      ...files,
      'multipart/form-data': { schema: form },
      ...(json && { 'application/json': { schema: json } }),
    },
  };
}

/** The file, which is the body or comes in a form, and the options that `query` describes. */
export function uploadOf<Query extends TSchema>(
  request: FastifyRequest,
  query: Query,
  maxBytes: number,
): Incoming<Static<Query>> {
  const { 'content-length': length, 'content-type': type = '' } = request.headers;
  if (Number(length) > maxBytes) throw uploadTooLarge(maxBytes);
  refuseOtherEncodings(request);
  const fields = new Map<string, string[]>();
  function addField(name: string, value: string): void {
    // A browser sends the inputs that were left blank too.
    if (value !== '') fields.set(name, [...(fields.get(name) ?? []), value]);
  }

  async function* bytes(): AsyncGenerator<Uint8Array> {
    const rest = bodyOf(request, maxBytes);
    const first = await rest.next();
    if (first.done) return;
    const chunks = (async function* () {
      yield first.value;
      yield* rest;
    })();
    // Some clients call a bare file a form.
    const isForm = FORM_TYPE.test(type) && FORM_START.test(first.value.toString('latin1', 0, 4));
    try {
      yield* isForm ? fileInForm(chunks, type, addField) : chunks;
    } finally {
      // Lets go of the request, so that the rest of a refused body can be dropped.
      await rest.return(undefined);
    }
  }

  return { bytes: bytes(), options: () => withFields(query, request.query as object, fields) };
}

async function* bodyOf({ raw }: FastifyRequest, maxBytes: number): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const chunk of raw.iterator({ destroyOnReturn: false })) {
      size += chunk.length;
      if (size > maxBytes) break;
      yield chunk;
    }
  } catch {
    throw callerGone();
  }
  if (size > maxBytes) throw uploadTooLarge(maxBytes);
}

/** A form's fields are checked as the query's are, so a misspelt one is not passed over. */
function withFields<Query extends TSchema>(
  schema: Query,
  query: object,
  fields: ReadonlyMap<string, string[]>,
): Static<Query> {
  if (fields.size === 0) return query;
  const given = [...fields].map(([name, values]) => [name, values.length > 1 ? values : values[0]]);
  const options = parserOf(schema, { whole: 'form', allText: true })({
    ...query,
    ...Object.fromEntries(given),
  });
  for (const [name, value] of Object.entries(query)) {
    if (isDeepStrictEqual(value, (options as Record<string, unknown>)[name])) continue;
    throw invalid(name, 'has one value in the URL and another in the form; give it once');
  }
  return options;
}
