import type { Logger } from 'pino';
import type { Config } from './config.ts';
import { attackReportRoutes } from './features/attacks/reports/routes.ts';
import { createAttackReportService } from './features/attacks/reports/service.ts';
import { attackSettingsRoutes } from './features/attacks/settings/routes.ts';
import { createAttackSettingsService } from './features/attacks/settings/service.ts';
import { attackThresholdRoutes } from './features/attacks/tn-tx/routes.ts';
import { createAttackThresholdService } from './features/attacks/tn-tx/service.ts';
import { attackTrafficRoutes } from './features/attacks/traffic/routes.ts';
import { createAttackTrafficService } from './features/attacks/traffic/service.ts';
import { monitoringRoutes } from './features/monitoring/routes.ts';
import { createMonitoringService } from './features/monitoring/service.ts';
import { hourly } from './features/operations/hourly.ts';
import { removeOldEvents } from './features/operations/retention.ts';
import { operationRoutes } from './features/operations/routes.ts';
import { decisionRoutes } from './features/policies/decisions/routes.ts';
import { createDecisionService } from './features/policies/decisions/service.ts';
import { createPolicyShelf } from './features/policies/definitions/policy-cache.ts';
import { policyRoutes } from './features/policies/definitions/routes.ts';
import { createPolicyService } from './features/policies/definitions/service.ts';
import { trialRoutes } from './features/policies/trials/routes.ts';
import { createTrialService } from './features/policies/trials/service.ts';
import { createShelf } from './features/scores/calibrators/calibrator-cache.ts';
import { calibratorRoutes } from './features/scores/calibrators/routes.ts';
import { createCalibratorService } from './features/scores/calibrators/service.ts';
import { datasetRoutes } from './features/scores/datasets/routes.ts';
import { createDatasetService } from './features/scores/datasets/service.ts';
import { sweepOrphans } from './features/scores/datasets/storage.ts';
import { evaluationRoutes } from './features/scores/evaluations/routes.ts';
import { createEvaluationService } from './features/scores/evaluations/service.ts';
import type { Context } from './features/shared/context.ts';
import { calibrationRoutes } from './features/thresholds/calibration/routes.ts';
import { createCalibrationService } from './features/thresholds/calibration/service.ts';
import { eventRoutes } from './features/thresholds/events/routes.ts';
import { createEventService } from './features/thresholds/events/service.ts';
import { feedbackRoutes } from './features/thresholds/feedback/routes.ts';
import { createFeedbackService } from './features/thresholds/feedback/service.ts';
import { learningRoutes } from './features/thresholds/learning/routes.ts';
import { createLearningService } from './features/thresholds/learning/service.ts';
import { reportRoutes } from './features/thresholds/previews/routes.ts';
import { createReportService } from './features/thresholds/previews/service.ts';
import { createMetrics } from './http/metrics.ts';
import { type App, createServer } from './http/server.ts';
import { createJobs } from './jobs/jobs.ts';
import { createLog } from './logger.ts';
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
