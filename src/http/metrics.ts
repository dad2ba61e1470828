import type { FastifyInstance } from 'fastify';
import { Counter, collectDefaultMetrics, type Metric, Registry } from 'prom-client';
import { pathOf } from './problems.ts';
import { createRequestTimes, type RequestTimes } from './request-times.ts';

export interface Metrics {
  readonly registry: Registry;
  readonly requestTimes: RequestTimes;
  readonly meters: Readonly<Record<'event' | 'feedback' | 'change', (label: string) => void>>;
}

/** No label holds a caller's text, so the number of series is bounded. */
export function createMetrics(): Metrics {
  const registry = new Registry();
  const requestTimes = createRequestTimes();
  collectDefaultMetrics({ register: registry });
  registry.registerMetric(requestTimes.metric as unknown as Metric);

  /** Counts in a plain map, and tells prom-client only when it is asked for the figures. */
  function counter(name: string, help: string, label: string): (value: string) => void {
    const unreported = new Map<string, number>();
    new Counter({
      name,
      help,
      labelNames: [label],
      registers: [registry],
      collect() {
        for (const [value, count] of unreported) this.inc({ [label]: value }, count);
        unreported.clear();
      },
    });
    return (value) => unreported.set(value, (unreported.get(value) ?? 0) + 1);
  }

  return {
    registry,
    requestTimes,
    meters: {
      event: counter('calibration_events_total', 'Events stored', 'level'),
      feedback: counter('calibration_feedback_total', 'Feedback stored', 'type'),
      change: counter('calibration_changes_total', 'Changes of thresholds', 'cause'),
    },
  };
}

/** Times every request, and logs it at `debug`. */
export function observeRequests(app: FastifyInstance, { requestTimes }: Metrics): void {
  const logsRequests = app.log.level === 'debug' || app.log.level === 'trace';
  app.addHook('onResponse', (request, reply, done) => {
    const { statusCode: status, elapsedTime: ms } = reply;
    requestTimes.observe(request.routeOptions.config, status, ms / 1000);
    if (logsRequests) {
      const { method, actor } = request;
      request.log.debug({ method, path: pathOf(request), status, ms, actor }, 'Request answered');
    }
    done();
  });
}
