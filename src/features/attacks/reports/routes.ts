import { allowEmptyBody } from '../../../http/bodies.ts';
import { pageOrCsv } from '../../../http/csv.ts';
import { routeIn } from '../../../http/route.ts';
import type { App } from '../../../http/server.ts';
import { OrCsv, PageOf } from '../../shared/paging.ts';
import { DryRunQuery, JsonOr, NoContent } from '../../shared/schemas.ts';
import {
  AttackParams,
  AttackView,
  FalsePositiveInput,
  FalsePositiveResult,
  OffenderList,
  OffenderQuery,
  ReportQuery,
  UnmarkQuery,
} from './schemas.ts';
import { type AttackReportService, blocklistOf } from './service.ts';

const route = routeIn('Attacks');
const SHEET = {
  name: 'attacks',
  columns:
    'id observed_at api_name type client_id attack_code values.* thresholds false_positive created_at',
};

const BURST_SHEET = {
  name: 'bursts',
  columns: `${SHEET.columns} attacks first_observed_at last_observed_at`,
};

export function attackReportRoutes(app: App, service: AttackReportService): void {
  app.get(
    '/api/attack/report',
    route('read', 'listAttacks', {
      summary: "An API's attacks, each with the variables that flagged it",
      querystring: ReportQuery,
      response: { 200: OrCsv(PageOf(AttackView)) },
    }),
    ({ query }, reply) => pageOrCsv(reply, query, query.group ? BURST_SHEET : SHEET, service.list),
  );

  app.get(
    '/api/attack/offenders',
    route('read', 'listOffenders', {
      summary: 'The clients with attacks that are not marked as false positives',
      description: 'As text it has an address or a prefix a line, and leaves other clients out.',
      querystring: OffenderQuery,
      response: { 200: JsonOr('text/plain', OffenderList) },
    }),
    async ({ query, headers }, reply) => {
      const isText = query.format
        ? query.format === 'text'
        : /^text\/plain/i.test(headers.accept ?? '');
      const offenders = await service.offenders(query);
      reply.header('vary', [reply.getHeader('vary') ?? [], 'Accept'].flat().join(', '));
      if (!isText) return offenders;
      const text = await blocklistOf(offenders);
      return reply.type('text/plain; charset=utf-8').send(text);
    },
  );

  app.post(
    '/api/attack/report/:id/false-positive',
    route(
      'write',
      'markAttackFalsePositive',
      {
        summary: 'Mark an attack as legitimate, and get the smallest raise that lets it pass',
        description: 'It changes no threshold. A dry run gives the suggestion, and marks nothing.',
        params: AttackParams,
        querystring: DryRunQuery,
        body: FalsePositiveInput,
        response: { 200: FalsePositiveResult },
      },
      { preValidation: allowEmptyBody },
    ),
    ({ actor, params, query, body }) =>
      service.markFalsePositive(actor, params.id, body, query.dry_run),
  );

  app.delete(
    '/api/attack/report/:id/false-positive',
    route('write', 'unmarkAttackFalsePositive', {
      summary: 'Take the mark back',
      description: 'It changes no threshold.',
      params: AttackParams,
      querystring: UnmarkQuery,
      response: { 204: NoContent },
    }),
    async ({ actor, params, query }, reply) => {
      await service.mark(actor, params.id, false, query.burst);
      return reply.code(204).send(null);
    },
  );
}
