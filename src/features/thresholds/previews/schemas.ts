import { type Static, Type } from '@sinclair/typebox';
import { Closed, Named } from '../../../schema/types.ts';
import {
  Count,
  counted,
  Estimated,
  Figure,
  ignored,
  Query,
  userField,
  Warnings,
} from '../../shared/schemas.ts';
import { rangeFields, segmentFields, selectionFields } from '../../shared/selection.ts';
import { Thresholds } from '../calibration/levels.ts';
import { CalibrationView } from '../calibration/schemas.ts';
import { AlertsPerDay } from '../learning/schemas.ts';

export const PreviewQuery = Query({ ...userField, ...selectionFields });

export const RecommendationQuery = Query({
  ...userField,
  ...selectionFields,
  alerts_per_day: Type.Optional(AlertsPerDay),
  curve: Type.Optional(Type.Boolean({ description: 'Adds the cost of every alert line' })),
});
export type RecommendationQuery = Static<typeof RecommendationQuery>;

export const Proposal = Named(
  'Proposal',
  Closed(
    {
      ...ignored([...Object.keys(CalibrationView.properties), 'warnings']),
      ...Type.Partial(Thresholds).properties,
      ...rangeFields,
      ...segmentFields,
    },
    {
      description: 'A threshold that is not given stays as it is',
      examples: [{ medium_threshold: 70 }],
    },
  ),
);
export type Proposal = Static<typeof Proposal>;

const Effect = Type.Object({
  ...Thresholds.properties,
  levels: Type.Object({ low: Count, medium: Count, high: Count, critical: Count }),
  alerts: Count,
  false_alarms: counted(
    'Benign events at or above the alert line: reported, or presumed by `unreviewed`',
  ),
  misses: counted('Threats below the alert line: reported, or presumed by `unreviewed`'),
  reported: Type.Object(
    { false_alarms: Count, misses: Count },
    { description: 'Those that feedback showed' },
  ),
  estimated: Estimated,
  unreviewed: counted('Events with no feedback'),
  unreviewed_alerts: counted('Those of them at or above the alert line'),
});

export const Preview = Named(
  'Preview',
  Type.Object(
    { current: Effect, proposed: Effect },
    { description: 'What each set of thresholds makes of the stored events' },
  ),
);
export type Preview = Static<typeof Preview>;

const Estimate = Type.Object({
  ...Effect.properties,
  estimated_false_alarms: Figure('With those that nobody reported; null without any feedback'),
  estimated_misses: Figure('With those that nobody reported; null without any feedback'),
});

export const Recommendation = Named(
  'Recommendation',
  Type.Object(
    {
      targets: Thresholds,
      alert_line_interval: Type.Object(
        { low: Count, high: Count },
        { description: 'Holds the cheapest `medium_threshold` with a chance of 90%' },
      ),
      report_rate: Figure('The estimated share of mistakes that get reported; null until one is'),
      preview: Type.Object(
        { current: Estimate, proposed: Estimate },
        { description: Preview.description },
      ),
      budget: Type.Optional(
        Type.Object(
          { alerts_per_day: Type.Number(), days: Count },
          {
            description:
              'With `alerts_per_day`: what the targets would have given, over how many days',
          },
        ),
      ),
      curve: Type.Optional(
        Type.Array(
          Type.Object({
            medium_threshold: Count,
            false_alarms: Type.Number(),
            misses: Type.Number(),
            cost: Type.Number({ description: '`false_alarms` + `miss_cost` × `misses`' }),
          }),
          {
            description:
              'Estimated mistakes, reported or not, but for segments set by hand. Empty without any feedback',
          },
        ),
      ),
      warnings: Warnings,
    },
    { description: 'The thresholds that the stored evidence points to' },
  ),
);
export type Recommendation = Static<typeof Recommendation>;

export const Histogram = Named(
  'Histogram',
  Type.Object(
    {
      points: Type.Array(
        Type.Object({
          score: Type.Integer({
            description: 'Holds the scores from here to below the next point',
          }),
          events: Count,
          threats: Count,
          benign: Count,
          unreviewed: counted(
            'Under `unreviewed: correct`, these are among the threats or the benign too',
          ),
        }),
      ),
    },
    { description: 'Counts for each score point from 0 to 100' },
  ),
);
export type Histogram = Static<typeof Histogram>;
