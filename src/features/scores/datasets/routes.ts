import { Type } from '@sinclair/typebox';
import { charsetOf } from '../../../http/bodies.ts';
import { requesterOf } from '../../../http/caller.ts';
import { routeIn } from '../../../http/route.ts';
import type { App } from '../../../http/server.ts';
import { fileBody, uploadOf, uploadRoutes } from '../../../http/uploads.ts';
import { MAX_UPLOAD_BYTES } from '../../../ingest/limits.ts';
import { MapOf } from '../../../schema/types.ts';
import { NameParams } from '../../shared/catalog.ts';
import { ListQuery, PageOf } from '../../shared/paging.ts';
import { NoContent } from '../../shared/schemas.ts';
import { DatasetDetail, DatasetView, FromEvents, UploadQuery } from './schemas.ts';
import type { DatasetService } from './service.ts';

const route = routeIn('Datasets');

const FORMATS =
  'CSV, TSV or space-separated text, xlsx, Parquet, JSON Lines, `{rows}` or pandas JSON, gzipped or not';
const FILE = fileBody(FORMATS, ['application/octet-stream']);
const FILE_OR_JSON = fileBody(
  `${FORMATS}; or \`{from_events}\``,
  ['text/csv', 'application/octet-stream'],
  Type.Union([Type.Object({ rows: Type.Array(MapOf(Type.Unknown())) }), FromEvents]),
);

export function datasetRoutes(app: App, service: DatasetService): void {
  // `curl -F` posts unless told otherwise, and a form in a page can do nothing else.
  uploadRoutes(app, (scope) => {
    for (const [method, path, operationId, summary, upload] of [
      ['PUT', '', 'createDataset', 'Store a table of scores and outcomes', FILE_OR_JSON],
      ['POST', '', 'postDataset', 'The same as PUT, for forms', FILE_OR_JSON],
      // A generator that finds JSON among a route's bodies offers no other.
      ['PUT', '/file', 'uploadDataset', 'The same for a file, from a generated client', FILE],
    ] as const) {
      scope.route({
        method,
        url: `/api/datasets/:name${path}`,
        ...route(
          'admin',
          operationId,
          {
            summary,
            description:
              'A name that is taken gets 409. A dry run stores nothing, and answers 200.',
            params: NameParams,
            querystring: UploadQuery,
            response: { 200: DatasetView, 201: DatasetView },
          },
          { config: { upload } },
        ),
        async handler(request, reply) {
          const { bytes, options } = uploadOf(request, UploadQuery, MAX_UPLOAD_BYTES);
          // Clients say UTF-8 whatever they send, and it is tried first in any case.
          const charset = charsetOf(request);
          const encoding = charset === 'utf-8' ? undefined : charset;
          const file = { bytes, options: () => ({ encoding, ...options() }) };
          const { params, query } = request;
          const view = await service.create(requesterOf(reply), params.name, file, query.dry_run);
          reply.code(view.dry_run ? 200 : 201);
          return view;
        },
      });
    }
  });

  app.get(
    '/api/datasets',
    route('read', 'listDatasets', {
      summary: 'The datasets',
      querystring: ListQuery,
      response: { 200: PageOf(DatasetView) },
    }),
    (request) => service.list(request.query),
  );

  app.get(
    '/api/datasets/:name',
    route('read', 'getDataset', {
      summary: 'A dataset, with the distribution of each column',
      params: NameParams,
      response: { 200: DatasetDetail },
    }),
    (request) => service.get(request.params.name),
  );

  app.delete(
    '/api/datasets/:name',
    route('admin', 'deleteDataset', {
      summary: 'Remove a dataset. Calibrators fitted on it stay',
      params: NameParams,
      response: { 204: NoContent },
    }),
    async (request, reply) => {
      await service.remove(request.actor, request.params.name);
      return reply.code(204).send(null);
    },
  );
}
