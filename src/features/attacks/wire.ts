import type { Metrics } from '../../http/metrics.ts';
import type { App } from '../../http/server.ts';
import type { Context } from '../shared/context.ts';
import { attackReportRoutes } from './reports/routes.ts';
import { createAttackReportService } from './reports/service.ts';
import { attackSettingsRoutes } from './settings/routes.ts';
import { createAttackSettingsService } from './settings/service.ts';
import { attackThresholdRoutes } from './tn-tx/routes.ts';
import { createAttackThresholdService } from './tn-tx/service.ts';
import { attackTrafficRoutes } from './traffic/routes.ts';
import { createAttackTrafficService } from './traffic/service.ts';

/** Tn and Tx, learned from an API's traffic, and the attacks that pass them. */
export function wireAttacks(app: App, context: Context, metrics: Metrics): void {
  const thresholds = createAttackThresholdService(context);
  metrics.gauge(
    'calibration_attack_threshold',
    'Tn and Tx in force',
    ['api', 'type', 'variable', 'threshold'],
    thresholds.samples,
  );
  attackTrafficRoutes(app, createAttackTrafficService(context));
  attackThresholdRoutes(app, thresholds);
  attackReportRoutes(app, createAttackReportService(context));
  attackSettingsRoutes(app, createAttackSettingsService(context));
}
