import type { Logger } from 'pino';
import type { Config } from './config.ts';
import { calibrationRoutes } from './features/calibration/routes.ts';
import { createCalibrationService } from './features/calibration/service.ts';
import type { Context } from './features/context.ts';
import { eventRoutes } from './features/events/routes.ts';
import { createEventService } from './features/events/service.ts';
import { feedbackRoutes } from './features/feedback/routes.ts';
import { createFeedbackService } from './features/feedback/service.ts';
import { learningRoutes } from './features/learning/routes.ts';
import { createLearningService } from './features/learning/service.ts';
import { operationRoutes } from './features/operations/routes.ts';
import { reportRoutes } from './features/reports/routes.ts';
import { createReportService } from './features/reports/service.ts';
import { startRetention } from './features/retention/service.ts';
import { createMetrics } from './http/metrics.ts';
import { type App, createServer } from './http/server.ts';
import { createLog } from './log.ts';
import { openStore } from './store/open.ts';
import type { Store } from './store/store.ts';

/** Parts to use in place of those that the configuration describes. */
export interface Parts {
  readonly store?: Store;
  readonly log?: Logger;
  readonly now?: () => number;
  readonly random?: () => number;
}

/** Wires the store, the services and the routes. Closing the app closes the store. */
export async function buildApp(config: Config, parts: Parts = {}): Promise<App> {
  const log = parts.log ?? createLog(config.logLevel);
  const store = parts.store ?? (await openStore(config.databaseUrl));
  const metrics = createMetrics();
  const { now = Date.now, random = Math.random } = parts;
  const context: Context = { store, log, meters: metrics.meters, now, random };

  const app = await createServer(config, log, metrics);
  const stopRetention =
    config.retentionDays === undefined ? undefined : startRetention(context, config.retentionDays);
  app.addHook('onClose', async () => {
    await stopRetention?.();
    await store.close();
  });

  calibrationRoutes(app, createCalibrationService(context));
  learningRoutes(app, createLearningService(context));
  eventRoutes(app, createEventService(context));
  feedbackRoutes(app, createFeedbackService(context));
  reportRoutes(app, createReportService(context));
  operationRoutes(app, store.check, metrics);
  return app;
}
