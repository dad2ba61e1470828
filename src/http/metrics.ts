import type { FastifyInstance } from 'fastify';
import { Counter, collectDefaultMetrics, Histogram, Registry } from 'prom-client';
import { pathOf } from './problems.ts';

export type Metrics = ReturnType<typeof createMetrics>;

/** No label holds a caller's text, so the number of series is bounded. */
export function createMetrics() {
  const registry = new Registry();
  const registers = [registry];
  const counter = (name: string, help: string, label: string) => {
    const total = new Counter({ name, help, labelNames: [label], registers });
    return (value: string): void => total.inc({ [label]: value });
  };
  collectDefaultMetrics({ register: registry });

  return {
    registry,
    requests: new Histogram({
      name: 'http_request_duration_seconds',
      help: 'Time taken to answer a request',
      labelNames: ['method', 'route', 'status'],
      buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10],
      registers,
    }),
    meters: {
      event: counter('calibration_events_total', 'Events stored', 'level'),
      feedback: counter('calibration_feedback_total', 'Feedback stored', 'type'),
      change: counter('calibration_changes_total', 'Changes of thresholds', 'cause'),
    },
  };
}

/** Times every request, and logs it at `debug`. */
export function observeRequests(app: FastifyInstance, { requests }: Metrics): void {
  const logsRequests = app.log.level === 'debug' || app.log.level === 'trace';
  app.addHook('onResponse', (request, reply, done) => {
    const { method, actor } = request;
    const { statusCode: status, elapsedTime: ms } = reply;
    requests.observe({ method, route: request.routeOptions.url ?? 'unknown', status }, ms / 1000);
    if (logsRequests) {
      request.log.debug({ method, path: pathOf(request), status, ms, actor }, 'Request answered');
    }
    done();
  });
}
