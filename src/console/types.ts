import type { Static } from '@sinclair/typebox';
import type * as attackReports from '../features/attacks/reports/schemas.ts';
import type * as attackSettings from '../features/attacks/settings/schemas.ts';
import type * as attackThresholds from '../features/attacks/tn-tx/schemas.ts';
import type * as traffic from '../features/attacks/traffic/schemas.ts';
import type * as health from '../features/monitoring/health-schemas.ts';
import type * as monitoring from '../features/monitoring/schemas.ts';
import type * as policies from '../features/policies/definitions/schemas.ts';
import type * as trials from '../features/policies/trials/schemas.ts';
import type * as calibrators from '../features/scores/calibrators/schemas.ts';
import type * as datasets from '../features/scores/datasets/schemas.ts';
import type * as evaluations from '../features/scores/evaluations/schemas.ts';
import type * as alerting from '../features/thresholds/alerting/schemas.ts';
import type * as calibration from '../features/thresholds/calibration/schemas.ts';
import type * as events from '../features/thresholds/events/views.ts';
import type * as impact from '../features/thresholds/impact/schemas.ts';
import type * as learning from '../features/thresholds/learning/schemas.ts';
import type * as past from '../features/thresholds/past/schemas.ts';
import type * as reports from '../features/thresholds/previews/schemas.ts';
import type * as segments from '../features/thresholds/segments/schemas.ts';

/** The API's answers, typed by the schemas that also make its OpenAPI document. */

export type { PageOf as Page } from '../features/shared/paging.ts';

export type Role = 'read' | 'write' | 'admin';

export interface Access {
  readonly actor: string;
  readonly role: Role;
  readonly confined_to?: { readonly user_ids: string[]; readonly prefixes: string[] };
}

export type Calibration = calibration.CalibrationView;
export type History = Static<typeof calibration.History | typeof segments.SegmentHistory>;
export type Segments = segments.SegmentList;
export type Preview = reports.Preview;
export type Learning = Static<typeof learning.Learning>;
export type Histogram = reports.Histogram;
export type Recommendation = reports.Recommendation;
export type Health = health.Health;
export type Impact = impact.ImpactView;
export type Alerting = Static<typeof alerting.Alerting>;
export type AlertingPreview = alerting.AlertingPreview;
export type LearningBacktest = past.BacktestView;
export type Import = Static<typeof past.ImportView>;
export type Event = events.EventView;
export type Feedback = events.FeedbackView;

export type Dataset = Static<typeof datasets.DatasetDetail>;
export type NumberProfile = Extract<Dataset['profiles'][number], { type: 'number' }>;
export type Calibrator = calibrators.CalibratorView;
export type ChosenThreshold = Static<typeof evaluations.ChosenThreshold>;
export type Evaluation = Static<typeof evaluations.Evaluation>;
export type Uploaded = datasets.DatasetView;

export type Template = Static<typeof policies.Templates>['items'][number];
export type NewVersion = Static<typeof policies.NewVersion>;
export type Policy = policies.PolicyView;
export type Backtest = trials.BacktestView;
export type Drift = Static<typeof monitoring.DriftView>;
export type Rates = Static<typeof monitoring.RatesView>;
export type Tuned = Static<typeof trials.TunedView>;
export type ActivatedPolicy = Static<typeof policies.Activated>;

export type AttackApis = Static<typeof attackThresholds.ApiList>;
export type AttackThresholds = attackThresholds.ThresholdView;
export type AttackEdit = attackThresholds.ThresholdInput;
export type AttackType = attackSettings.TypeView;
export type Attack = attackReports.AttackView;
export type AttackAdvice = Static<typeof attackReports.FalsePositiveResult>;
export type Traffic = Static<typeof traffic.TrafficResult>;
