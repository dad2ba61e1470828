import { Refusal } from '../../../domain/shared/refusal.ts';
import { allowEmptyBody } from '../../../http/bodies.ts';
import { authorOf, requesterOf, userOf } from '../../../http/caller.ts';
import { pageOrCsv } from '../../../http/csv.ts';
import { tagged } from '../../../http/etag.ts';
import { routeIn } from '../../../http/route.ts';
import type { App } from '../../../http/server.ts';
import { historySheet, withReason } from '../../shared/history-schemas.ts';
import { OrCsv } from '../../shared/paging.ts';
import { NotModified, UserQuery, Warned, warned } from '../../shared/schemas.ts';
import { HistoryQuery } from '../calibration/schemas.ts';
import type { Identify } from '../state/calibration.ts';
import {
  Alerting,
  AlertingHistory,
  AlertingPreview,
  AlertingUpdate,
  PREVIEWED,
  SNOOZE_MINUTES,
  Snooze,
  SnoozeAnswer,
} from './schemas.ts';
import type { AlertingService } from './service.ts';

const route = routeIn('Alerting', 'query');
const SHEET = withReason(historySheet(...Object.keys(Alerting.properties)));

export function alertingRoutes(app: App, service: AlertingService, identify: Identify): void {
  app.get(
    '/api/calibration/alerting',
    route('read', 'getAlerting', {
      summary: 'The cooldown and the rules, which say what alerts notify',
      querystring: UserQuery,
      response: { 200: Alerting, 304: NotModified },
    }),
    async (request, reply) => tagged(reply, await service.get(userOf(request))),
  );

  for (const [method, summary] of [
    ['put', 'Replace the alerting settings; those not given return to their defaults'],
    ['patch', 'Change the alerting settings given'],
  ] as const) {
    app[method](
      '/api/calibration/alerting',
      route('admin', `${method}Alerting`, {
        summary,
        description:
          '`rules` replaces the whole list, snoozes included. A stale `If-Match` gets 412.',
        querystring: UserQuery,
        body: AlertingUpdate,
        response: { 200: Warned(Alerting) },
      }),
      async (request, reply) => {
        const { settings, warnings } = await service.update(
          authorOf(request),
          request.body,
          method === 'put',
        );
        return warned(tagged(reply, settings), warnings);
      },
    );
  }

  app.post(
    '/api/calibration/alerting/preview',
    route(
      'read',
      'previewAlerting',
      {
        summary: 'What other alerting settings would have done to the last week. Changes nothing',
        description: `Those not given stay as they are. Snoozes are left out, and every other rule counts as in force for all ${PREVIEWED.days} days, whatever its \`until\`.`,
        querystring: UserQuery,
        body: AlertingUpdate,
        response: { 200: AlertingPreview },
      },
      { preValidation: allowEmptyBody },
    ),
    (request, reply) => service.preview(userOf(request), requesterOf(reply), request.body),
  );

  app.post(
    '/api/calibration/alerting/snooze',
    route('write', 'snooze', {
      summary: 'Add a mute that ends by itself',
      description: 'It replaces an earlier snooze with the same `when`.',
      querystring: UserQuery,
      body: Snooze,
      response: { 201: Warned(SnoozeAnswer) },
    }),
    async (request, reply) => {
      if (request.role !== 'admin' && request.body.minutes > SNOOZE_MINUTES.write) {
        throw new Refusal(
          'forbidden',
          `A snooze of over ${SNOOZE_MINUTES.write} minutes needs the role admin`,
        );
      }
      const { rule, warnings } = await service.snooze(authorOf(request), request.body);
      reply.code(201);
      return warned(rule, warnings);
    },
  );

  app.get(
    '/api/calibration/alerting/history',
    route('read', 'listAlertingHistory', {
      summary: 'Every change of the alerting settings',
      querystring: HistoryQuery,
      response: { 200: OrCsv(AlertingHistory), 304: NotModified },
    }),
    (request, reply) =>
      pageOrCsv(reply, request.query, SHEET, (query) => service.history(userOf(request), query), {
        finish: tagged,
        identity: () => identify(userOf(request)),
      }),
  );
}
