import { Type } from '@sinclair/typebox';
import { ROLES } from '../../http/api-keys.ts';
import type { Metrics } from '../../http/metrics.ts';
import type { App } from '../../http/server.ts';
import { manifest } from '../../manifest.ts';
import { MapOf, OneOf } from '../../schema/types.ts';

const tags = ['Operations'];
const Status = Type.Object(
  {
    status: Type.String(),
    version: Type.String(),
    synthetic: Type.Optional(Type.Boolean({ description: 'True in the demo' })),
  },
  { description: 'All is well' },
);

export function operationRoutes(
  app: App,
  checkStore: () => Promise<void>,
  { registry }: Metrics,
  isDemo = false,
): void {
  const ok = { status: 'ok', version: manifest.version, ...(isDemo && { synthetic: true }) };

  app.get(
    '/health',
    {
      config: { role: 'public' },
      schema: {
        tags,
        operationId: 'getHealth',
        summary: 'Whether the process answers',
        response: { 200: Status },
      },
    },
    async () => ok,
  );

  app.get(
    '/ready',
    {
      config: { role: 'public' },
      schema: {
        tags,
        operationId: 'getReady',
        summary: 'Whether the database works; 503 names the cause when it does not',
        response: { 200: Status },
      },
    },
    async () => {
      await checkStore();
      return ok;
    },
  );

  app.get(
    '/api/access',
    {
      config: { role: 'read' },
      schema: {
        tags,
        operationId: 'getAccess',
        summary: "The name and the role of the caller's key",
        response: { 200: Type.Object({ actor: Type.String(), role: OneOf(ROLES) }) },
      },
    },
    async ({ actor, role }) => ({ actor, role }),
  );

  app.get(
    '/metrics',
    {
      config: { role: 'read' },
      schema: {
        tags,
        operationId: 'getMetrics',
        summary: 'Metrics for Prometheus',
        response: {
          200: { description: 'The metrics', content: { 'text/plain': { schema: Type.String() } } },
        },
      },
    },
    async (_request, reply) => reply.type(registry.contentType).send(await registry.metrics()),
  );

  app.get(
    '/openapi.json',
    {
      config: { role: 'read' },
      schema: {
        tags,
        operationId: 'getOpenApi',
        summary: 'This document',
        response: { 200: MapOf(Type.Unknown(), { description: 'OpenAPI 3.1' }) },
      },
    },
    async () => ({ ...app.swagger() }),
  );
}
