import type { Logger } from 'pino';
import type { Config } from './config.ts';
import { attackReportRoutes } from './features/attack-reports/routes.ts';
import { createAttackReportService } from './features/attack-reports/service.ts';
import { attackSettingsRoutes } from './features/attack-settings/routes.ts';
import { createAttackSettingsService } from './features/attack-settings/service.ts';
import { attackThresholdRoutes } from './features/attack-thresholds/routes.ts';
import { createAttackThresholdService } from './features/attack-thresholds/service.ts';
import { attackTrafficRoutes } from './features/attack-traffic/routes.ts';
import { createAttackTrafficService } from './features/attack-traffic/service.ts';
import { calibrationRoutes } from './features/calibration/routes.ts';
import { createCalibrationService } from './features/calibration/service.ts';
import { calibratorRoutes } from './features/calibrators/routes.ts';
import { createCalibratorService } from './features/calibrators/service.ts';
import { createShelf } from './features/calibrators/shelf.ts';
import type { Context } from './features/context.ts';
import { datasetRoutes } from './features/datasets/routes.ts';
import { createDatasetService } from './features/datasets/service.ts';
import { sweepOrphans } from './features/datasets/storage.ts';
import { decisionRoutes } from './features/decisions/routes.ts';
import { createDecisionService } from './features/decisions/service.ts';
import { evaluationRoutes } from './features/evaluations/routes.ts';
import { createEvaluationService } from './features/evaluations/service.ts';
import { eventRoutes } from './features/events/routes.ts';
import { createEventService } from './features/events/service.ts';
import { feedbackRoutes } from './features/feedback/routes.ts';
import { createFeedbackService } from './features/feedback/service.ts';
import { learningRoutes } from './features/learning/routes.ts';
import { createLearningService } from './features/learning/service.ts';
import { monitoringRoutes } from './features/monitoring/routes.ts';
import { createMonitoringService } from './features/monitoring/service.ts';
import { operationRoutes } from './features/operations/routes.ts';
import { hourly } from './features/periodic.ts';
import { policyRoutes } from './features/policies/routes.ts';
import { createPolicyService } from './features/policies/service.ts';
import { createPolicyShelf } from './features/policies/shelf.ts';
import { reportRoutes } from './features/reports/routes.ts';
import { createReportService } from './features/reports/service.ts';
import { removeOldEvents } from './features/retention/service.ts';
import { trialRoutes } from './features/trials/routes.ts';
import { createTrialService } from './features/trials/service.ts';
import { createMetrics } from './http/metrics.ts';
import { type App, createServer } from './http/server.ts';
import { createJobs } from './jobs/jobs.ts';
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
  const jobs = createJobs();
  const shelf = createShelf(store);
  const policies = createPolicyShelf(store, shelf);
  const context: Context = { store, jobs, log, meters: metrics.meters, now, random };

  const app = await createServer(config, log, metrics);
  const stopTidying = hourly(log, 'Old data could not be removed', async (isStopped) => {
    await sweepOrphans(context);
    if (config.retentionDays) await removeOldEvents(context, config.retentionDays, isStopped);
  });
  app.addHook('onClose', async () => {
    await Promise.all([stopTidying(), jobs.close()]);
    await store.close();
  });

  calibrationRoutes(app, createCalibrationService(context));
  learningRoutes(app, createLearningService(context));
  eventRoutes(app, createEventService(context, shelf));
  feedbackRoutes(app, createFeedbackService(context, shelf));
  reportRoutes(app, createReportService(context));
  datasetRoutes(app, createDatasetService(context));
  calibratorRoutes(app, createCalibratorService(context, shelf));
  evaluationRoutes(app, createEvaluationService(context, shelf));
  policyRoutes(app, createPolicyService(context, policies));
  decisionRoutes(app, createDecisionService(context, policies));
  trialRoutes(app, createTrialService(context, policies));
  monitoringRoutes(app, createMonitoringService(context), metrics);
  attackTrafficRoutes(app, createAttackTrafficService(context));
  attackThresholdRoutes(app, createAttackThresholdService(context));
  attackReportRoutes(app, createAttackReportService(context));
  attackSettingsRoutes(app, createAttackSettingsService(context));
  operationRoutes(app, store.check, metrics, config.isDemo);
  return app;
}
