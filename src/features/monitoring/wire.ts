import type { Metrics } from '../../http/metrics.ts';
import type { App } from '../../http/server.ts';
import type { Context } from '../shared/context.ts';
import { hourly } from '../shared/hourly.ts';
import { checkDrift } from './check.ts';
import { monitoringRoutes } from './routes.ts';
import { createMonitoringService } from './service.ts';

/** Drift and rates, of calibrations and policies alike. */
export function wireMonitoring(app: App, context: Context, metrics: Metrics): void {
  monitoringRoutes(app, createMonitoringService(context), metrics);
  app.addHook(
    'onClose',
    hourly(context, 'Drift could not be checked', () => checkDrift(context)),
  );
}
