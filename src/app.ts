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
}

/** Wires the store, the services and the routes. Closing the app closes the store. */
export async function buildApp(config: Config, parts: Parts = {}): Promise<App> {
  const log = parts.log ?? createLog(config.logLevel);
  const store = parts.store ?? (await openStore(config.databaseUrl));
  const metrics = createMetrics();
  const context: Context = { store, log, meters: metrics.meters, now: parts.now ?? Date.now };

  const app = await createServer(config, log, metrics);
  app.addHook('onClose', () => store.close());

  calibrationRoutes(app, createCalibrationService(context));
  learningRoutes(app, createLearningService(context));
  eventRoutes(app, createEventService(context));
  feedbackRoutes(app, createFeedbackService(context));
  operationRoutes(app, store.check, metrics);
  return app;
}
