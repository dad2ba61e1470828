import { Type } from '@sinclair/typebox';
import { MAX_SCORE } from '../../../domain/shared/scale.ts';
import { SOURCES } from '../../../domain/thresholds/segments.ts';
import { LEVELS } from '../../../domain/thresholds/thresholds.ts';
import { Named, OneOf } from '../../../schema/types.ts';

/** The schemas of scores, levels and thresholds, which every resource of this area uses. */

export const Score = Type.Number({ minimum: 0, maximum: MAX_SCORE });

export const RiskLevel = Named('RiskLevel', OneOf(LEVELS));

const Threshold = (description: string) =>
  Type.Integer({ minimum: 0, maximum: MAX_SCORE, description });

export const Thresholds = Named(
  'Thresholds',
  Type.Object({
    low_threshold: Threshold('Scores from here up are medium'),
    medium_threshold: Threshold('Scores from here up are high: the alert line'),
    high_threshold: Threshold('Scores from here up are critical'),
  }),
);

export const ThresholdSource = OneOf(SOURCES, {
  description:
    'Whether they are the shared ones, follow those at a learned distance, or were set by hand',
});
