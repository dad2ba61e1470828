import type { FastifyInstance } from 'fastify';
import { Counter, collectDefaultMetrics, Gauge, type Metric, Registry } from 'prom-client';
import type { DriftReading } from '../domain/monitoring/status.ts';
import { DEFAULT_USER } from '../domain/shared/names.ts';
import { pathOf } from './problems.ts';
import { createRequestTimes } from './request-times.ts';

/** How many policies get a label of their own. */
const NAMED_POLICIES = 50;
const OTHER = '(other)';

export type Metrics = ReturnType<typeof createMetrics>;

/** The only labels that hold a caller's text name attack types and some policies: both bounded. */
export function createMetrics() {
  const registry = new Registry();
  const registers = [registry];
  const requestTimes = createRequestTimes();
  collectDefaultMetrics({ register: registry });
  registry.registerMetric(requestTimes.metric as unknown as Metric);

  /** Counts in a plain map, and tells prom-client only when it is asked for the figures. */
  function counter(name: string, help: string, ...labelNames: string[]): (values: string) => void {
    const unreported = new Map<string, number>();
    new Counter({
      name,
      help,
      labelNames,
      registers,
      collect() {
        for (const [values, count] of unreported) this.labels(...values.split(' ')).inc(count);
        unreported.clear();
      },
    });
    return (values) => unreported.set(values, (unreported.get(values) ?? 0) + 1);
  }

  const named = new Set<string>();
  function policyLabel(name: string): string {
    if (named.size < NAMED_POLICIES) named.add(name);
    return named.has(name) ? name : OTHER;
  }

  const decisions = counter('calibration_decisions_total', 'Decisions stored', 'policy', 'action');
  return {
    registry,
    requestTimes,
    meters: {
      event: counter('calibration_events_total', 'Events stored', 'level'),
      feedback: counter('calibration_feedback_total', 'Feedback stored', 'type'),
      change: counter('calibration_changes_total', 'Changes of thresholds', 'cause'),
      attack: counter('calibration_attacks_total', 'Attacks found', 'type'),
      decision: (policy: string, action: string) => decisions(`${policyLabel(policy)} ${action}`),
    },

    /** `read` is asked at every scrape. */
    showDrift(read: () => Promise<DriftReading[]>): void {
      new Gauge({
        name: 'calibration_drift_status',
        help: 'Policies and calibrations with each status, the worst of any segment, for the last 7 days against the 28 before',
        labelNames: ['kind', 'name', 'status'],
        registers,
        async collect() {
          const readings = await read();
          this.reset();
          for (const { kind, name, status } of readings) {
            const label =
              kind === 'policy' ? policyLabel(name) : name === DEFAULT_USER ? name : OTHER;
            this.inc({ kind, name: label, status });
          }
        },
      });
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
