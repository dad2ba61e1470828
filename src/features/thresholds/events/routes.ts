import { allowEmptyBody, BATCH_BODY_LIMIT } from '../../../http/bodies.ts';
import { callerOf, userOf } from '../../../http/caller.ts';
import { pageOrCsv } from '../../../http/csv.ts';
import { routeIn } from '../../../http/route.ts';
import type { App } from '../../../http/server.ts';
import { titleFrom } from '../../../schema/types.ts';
import { BATCH_FORMS } from '../../shared/batch.ts';
import { OrCsv, PageOf } from '../../shared/paging.ts';
import { ResultsOf, UserQuery, Warned, warned } from '../../shared/schemas.ts';
import type { Identify } from '../state/calibration.ts';
import {
  BatchQuery,
  ClassifyAnswer,
  ClassifyInput,
  EventBatch,
  EventInput,
  EventParams,
  EventQuery,
  ReviewQuery,
  UpdateQuery,
} from './schemas.ts';
import type { EventService } from './service.ts';
import { EventView, ReviewQueue } from './views.ts';
import { warnerOf, warningsAmong } from './warnings.ts';

const route = routeIn('Events', 'query');
const [classifyWarnings, eventWarnings] = [warnerOf(ClassifyInput), warnerOf(EventInput)];

export function eventRoutes(app: App, service: EventService, identify: Identify): void {
  app.post(
    '/api/classify',
    route('read', 'classify', {
      summary: 'The level of a score, or of many. Stores nothing',
      querystring: UserQuery,
      body: ClassifyInput,
      response: { 200: ClassifyAnswer },
    }),
    async (request) =>
      warned(
        await service.classify(userOf(request), request.body),
        classifyWarnings([request.body], userOf(request)),
      ),
  );

  app.post(
    '/api/events',
    route('write', 'recordEvent', {
      summary: 'Classify a score and store it as an event',
      description: 'The same event again gets 200; the same id with other content gets 409.',
      querystring: UserQuery,
      body: EventInput,
      response: {
        200: { ...Warned(EventView), description: 'The event was already stored' },
        201: Warned(EventView),
      },
    }),
    async (request, reply) => {
      const { isNew, event } = await service.record(callerOf(request), request.body);
      reply.code(isNew ? 201 : 200);
      return warned(event, eventWarnings([request.body], userOf(request)));
    },
  );

  app.put(
    '/api/events/:event_id',
    route(
      'write',
      'updateEvent',
      {
        summary: 'Create an event, or raise its score',
        description:
          'It keeps the highest score and level and the earliest `occurred_at`, and takes newer metadata and segment values. Updates may come twice, or out of order.',
        params: EventParams,
        querystring: UpdateQuery,
        body: EventInput,
        response: {
          200: { ...Warned(EventView), description: 'The event was already stored' },
          201: Warned(EventView),
        },
      },
      { preValidation: allowEmptyBody },
    ),
    async (request, reply) => {
      const { params, body, query } = request;
      const { isNew, event } = await service.update(callerOf(request), params.event_id, body, {
        isFinal: query.final,
      });
      reply.code(isNew ? 201 : 200);
      return warned(event, eventWarnings([body], userOf(request)));
    },
  );

  app.post(
    '/api/events/batch',
    route(
      'write',
      'recordEvents',
      {
        summary: 'Store many events, all or nothing',
        description: BATCH_FORMS,
        querystring: BatchQuery,
        body: EventBatch,
        response: {
          201: Warned({ ...ResultsOf(Warned(EventView)), ...titleFrom(EventView, 'Results') }),
        },
      },
      { bodyLimit: BATCH_BODY_LIMIT },
    ),
    async (request, reply) => {
      const results = await service.recordBatch(
        callerOf(request),
        request.body.events,
        request.query,
      );
      reply.code(201);
      const slips = eventWarnings(request.body.events, userOf(request));
      return warned({ results }, [...slips, ...warningsAmong(results)]);
    },
  );

  app.get(
    '/api/events',
    route('read', 'listEvents', {
      summary: 'Events with their feedback, by `occurred_at`',
      querystring: EventQuery,
      response: { 200: OrCsv(PageOf(EventView)) },
    }),
    async (request, reply) =>
      pageOrCsv(
        reply,
        request.query,
        await service.sheetFor(userOf(request)),
        (query) => service.list(userOf(request), query),
        { identity: () => identify(userOf(request)) },
      ),
  );

  app.get(
    '/api/review',
    route('read', 'getReviewQueue', {
      summary: 'Events with no feedback, those first whose verdicts would teach the learner most',
      description: 'It has no pages: give verdicts, and ask again.',
      querystring: ReviewQuery,
      response: { 200: ReviewQueue },
    }),
    (request) => service.queue(userOf(request), request.query),
  );

  app.get(
    '/api/events/:event_id',
    route('read', 'getEvent', {
      summary: 'An event with its feedback',
      params: EventParams,
      querystring: UserQuery,
      response: { 200: EventView },
    }),
    (request) => service.get(userOf(request), request.params.event_id),
  );
}
