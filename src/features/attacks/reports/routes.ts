import { allowEmptyBody } from '../../../http/bodies.ts';
import type { App } from '../../../http/server.ts';
import { PageOf } from '../../shared/paging.ts';
import {
  AttackParams,
  AttackView,
  FalsePositiveInput,
  FalsePositiveResult,
  ReportQuery,
} from './schemas.ts';
import type { AttackReportService } from './service.ts';

const tags = ['Attacks'];

export function attackReportRoutes(app: App, service: AttackReportService): void {
  app.get(
    '/api/attack/report',
    {
      config: { role: 'read' },
      schema: {
        tags,
        operationId: 'listAttacks',
        summary: "An API's attacks, each with the variables that flagged it",
        querystring: ReportQuery,
        response: { 200: PageOf(AttackView) },
      },
    },
    (request) => service.list(request.query),
  );

  app.post(
    '/api/attack/report/:id/false-positive',
    {
      config: { role: 'write' },
      preValidation: allowEmptyBody,
      schema: {
        tags,
        operationId: 'markAttackFalsePositive',
        summary: 'Mark an attack as legitimate, and get the smallest raise that lets it pass',
        description: 'It changes no threshold.',
        params: AttackParams,
        body: FalsePositiveInput,
        response: { 200: FalsePositiveResult },
      },
    },
    ({ actor, params, body }) => service.markFalsePositive(actor, params.id, body),
  );
}
