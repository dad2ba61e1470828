import type { ComponentType } from 'preact';
import { TERMS as attacks } from './attacks/terms.ts';
import { AttacksView } from './attacks/view.tsx';
import { OverviewView } from './monitoring/view.tsx';
import { TERMS as policies } from './policies/terms.ts';
import { PoliciesView } from './policies/view.tsx';
import { TERMS as scores } from './scores/terms.ts';
import { ScoresView } from './scores/view.tsx';
import { AlertingView } from './thresholds/alerting/view.tsx';
import { LearningView } from './thresholds/learning/view.tsx';
import { ReviewView } from './thresholds/review/view.tsx';
import type { Opened } from './thresholds/scope.ts';
import { SegmentsView } from './thresholds/segments.tsx';
import { ThresholdsView } from './thresholds/view.tsx';
import type { Terms } from './ui/terms.ts';

interface Listed {
  readonly id: string;
  readonly title: string;
}

/** The main job. Each shows one calibration. */
export const MAIN_VIEWS = [
  { id: 'overview', title: 'Overview', View: OverviewView },
  { id: 'review', title: 'Review', View: ReviewView },
  { id: 'thresholds', title: 'Thresholds', View: ThresholdsView },
  { id: 'segments', title: 'Segments', View: SegmentsView },
  { id: 'alerting', title: 'Alerting', View: AlertingView },
  { id: 'learning', title: 'Learning', View: LearningView },
] as const satisfies readonly (Listed & { View: ComponentType<{ of: Opened }> })[];

/** These belong to no calibration, so a confined key cannot use them. */
export const OTHER_VIEWS: readonly (Listed & { View: ComponentType; terms: Terms })[] = [
  { id: 'scores', title: 'Scores', View: ScoresView, terms: scores },
  { id: 'policies', title: 'Policies', View: PoliciesView, terms: policies },
  { id: 'attacks', title: 'Attacks', View: AttacksView, terms: attacks },
];
