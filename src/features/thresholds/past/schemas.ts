import { type Static, Type } from '@sinclair/typebox';
import { MAX_SCORE } from '../../../domain/shared/scale.ts';
import { SEGMENT_LIMITS } from '../../../domain/shared/segment.ts';
import { MAX_NAME_LENGTH } from '../../../ingest/tables/limits.ts';
import { Closed, Named, Time } from '../../../schema/types.ts';
import { Name } from '../../shared/catalog.ts';
import { Count, counted, Warnings } from '../../shared/schemas.ts';
import { Settings } from '../calibration/schemas.ts';
import { Learning } from '../learning/schemas.ts';

export const BACKTEST_LIMITS = { rows: 250_000, settings: 8 };

const ColumnName = Type.String({ minLength: 1, maxLength: MAX_NAME_LENGTH });
const column = (description: string) => Type.Optional({ ...ColumnName, description });

const sourceFields = {
  dataset: Name,
  score: column('By default `risk_score` or `score`'),
  scale: Type.Optional(
    Type.Number({
      exclusiveMinimum: 0,
      default: MAX_SCORE,
      description: 'The top of the scores: 1 for probabilities',
    }),
  ),
  time: column('By default `occurred_at`, `timestamp` or `time`, if there is one'),
  id: column(
    "By default `event_id` or `id`, and otherwise the dataset's name and the row's number",
  ),
  label: column('The one that the dataset was uploaded with'),
  segments: Type.Optional(
    Type.Array(ColumnName, {
      maxItems: SEGMENT_LIMITS.names,
      description: 'By default `camera_id` and `segment_by`, where they are columns',
    }),
  ),
};

export const ImportInput = Named(
  'ImportInput',
  Closed(sourceFields, {
    description: 'A dataset, and the names of its columns',
    examples: [{ dataset: 'january' }],
  }),
);
export type ImportInput = Static<typeof ImportInput>;

export const ImportView = Named(
  'Import',
  Type.Object(
    {
      imported: counted('New events'),
      feedback: counted('Those of them with a label'),
      skipped: counted('Rows whose id was stored already'),
      columns: Type.Object(
        {
          score: ColumnName,
          time: Type.Optional(ColumnName),
          id: Type.Optional(ColumnName),
          segments: Type.Array(ColumnName),
        },
        { description: 'Those that were read' },
      ),
      warnings: Warnings,
    },
    { description: 'What was stored' },
  ),
);

const { miss_cost, ...tried } = Learning.properties;
const rate = (description: string) =>
  Type.Optional(Type.Number({ minimum: 0, maximum: 1, description }));

export const BacktestInput = Named(
  'LearningBacktestInput',
  Closed(
    {
      ...sourceFields,
      miss_cost: Type.Optional({ ...miss_cost, description: "By default the calibration's" }),
      report_rate: rate('The share of mistakes that get reported; by default all'),
      miss_report_rate: rate('The same for misses, where it differs'),
      settings: Type.Optional(
        Type.Array(
          Closed(Type.Partial(Type.Object({ ...tried, ...Settings.properties })).properties),
          {
            minItems: 1,
            maxItems: BACKTEST_LIMITS.settings,
            description: "Each is laid over the calibration's own. By default, each strategy",
          },
        ),
      ),
    },
    { examples: [{ dataset: 'january', miss_cost: 3, report_rate: 0.5 }] },
  ),
);
export type BacktestInput = Static<typeof BacktestInput>;

const totals = {
  alerts: Count,
  false_alarms: Count,
  misses: Count,
  cost: Type.Number({ description: '`false_alarms` + `miss_cost` × `misses`' }),
};

export const BacktestView = Named(
  'LearningBacktest',
  Type.Object(
    {
      miss_cost: Type.Number(),
      results: Type.Array(
        Type.Object({
          strategy: Learning.properties.strategy,
          settings: Learning,
          ...totals,
          line: Type.Array(
            Type.Object({
              row: Count,
              occurred_at: Type.Optional(Time()),
              medium_threshold: Count,
            }),
            { description: 'The shared alert line over time' },
          ),
        }),
      ),
      best: Type.Object(
        { medium_threshold: Count, ...totals },
        { description: 'The best fixed line in hindsight' },
      ),
      warnings: Warnings,
    },
    { description: "Counted against the dataset's labels, with simulated reviewers" },
  ),
);
export type BacktestView = Static<typeof BacktestView>;
