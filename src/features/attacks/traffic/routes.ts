import { BATCH_BODY_LIMIT } from '../../../http/bodies.ts';
import { requesterOf } from '../../../http/caller.ts';
import type { App } from '../../../http/server.ts';
import { fileBody, uploadOf, uploadRoutes } from '../../../http/uploads.ts';
import { MAX_LOG_BYTES } from '../../../ingest/logs/limits.ts';
import { ResultsOf } from '../../shared/schemas.ts';
import { ObservationsInput, TrafficQuery, TrafficResult, Verdict } from './schemas.ts';
import type { AttackTrafficService } from './service.ts';

const tags = ['Attacks'];

const upload = fileBody('An access log, as text or JSON lines, gzipped or not', [
  'text/plain',
  'application/octet-stream',
]);

export function attackTrafficRoutes(app: App, service: AttackTrafficService): void {
  app.post(
    '/api/attack/observations',
    {
      config: {
        role: 'write',
        besideList: ({ query }) => ('api' in Object(query) ? { api_name: Object(query).api } : {}),
      },
      bodyLimit: BATCH_BODY_LIMIT,
      schema: {
        tags,
        operationId: 'postObservations',
        summary: 'Judge observations, and learn from them',
        description:
          'A batch in which each has its `observed_at` is safe to retry. As JSON Lines or a bare array, it names its API as `?api=`.',
        body: ObservationsInput,
        response: { 200: ResultsOf(Verdict) },
      },
    },
    (request) => service.observe(request.actor, request.body),
  );

  uploadRoutes(app, (scope) =>
    scope.post(
      '/api/attack/traffic',
      {
        config: { role: 'write', upload },
        schema: {
          tags,
          operationId: 'postTraffic',
          summary: 'The same for an access log, summed by client and minute',
          querystring: TrafficQuery,
          response: { 200: TrafficResult },
        },
      },
      async (request, reply) =>
        service.ingest(requesterOf(reply), uploadOf(request, TrafficQuery, MAX_LOG_BYTES)),
    ),
  );
}
