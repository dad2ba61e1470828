import { type Static, Type } from '@sinclair/typebox';
import { DEFAULT_HOLDOUT, PARTS } from '../../../domain/scores/datasets/holdout.ts';
import { DEFAULT_LABEL, MAX_COLUMNS, MAX_NAME_LENGTH } from '../../../ingest/tables/limits.ts';
import { Closed, EXPECTED, MapOf, Named, Nullable, OneOf, Time } from '../../../schema/types.ts';
import { Name } from '../../shared/catalog.ts';
import { Count, dryRunField, Query, Warnings } from '../../shared/schemas.ts';
import { CELLS, CELLS_RULE, rangeFields } from '../../shared/selection.ts';
import { subjectFields } from '../../shared/subject.ts';

export const ColumnName = (options: object = {}) =>
  Type.String({ minLength: 1, maxLength: MAX_NAME_LENGTH, ...options });

export const UploadQuery = Query({
  label: Type.Optional(
    ColumnName({ default: DEFAULT_LABEL, description: 'The column of outcomes' }),
  ),
  positive: Type.Optional(
    Type.String({
      minLength: 1,
      description: 'The label that means 1; needed unless labels read 0/1, true/false or yes/no',
    }),
  ),
  labelled: Type.Optional(Type.Boolean({ description: '`false` for a table of scores alone' })),
  header: Type.Optional(Type.Boolean({ description: 'With `false` the columns are c1, c2, …' })),
  sheet: Type.Optional(
    ColumnName({ description: "A workbook's sheet, by name or by number from 1" }),
  ),
  encoding: Type.Optional(Type.String({ description: 'Such as `windows-1251`' })),
  decimal: Type.Optional(OneOf(['point', 'comma'], { description: 'Where the file leaves doubt' })),
  missing: Type.Optional(
    Type.Array(Type.String(), { maxItems: 20, description: 'More cells that mean missing' }),
  ),
  text: Type.Optional(
    Type.Array(ColumnName(), {
      maxItems: 100,
      description: 'Columns to keep as text, such as versions',
    }),
  ),
  ...dryRunField,
});
export type UploadQuery = Static<typeof UploadQuery>;

export const FromEvents = Closed({
  from_events: Closed({ ...subjectFields, ...rangeFields }),
});
export type EventSource = Static<typeof FromEvents>['from_events'];

/** How a request names rows of a dataset. */
const RangeEnd = Type.Optional(Type.Union([Type.Number(), Type.String({ maxLength: 64 })]));

export const rowFields = {
  dataset: Name,
  holdout: Type.Optional(
    Type.Number({
      exclusiveMinimum: 0,
      exclusiveMaximum: 1,
      description: `The share of each class in the part \`test\`; with \`part\` alone, the calibrator's or ${DEFAULT_HOLDOUT}`,
    }),
  ),
  part: Type.Optional(
    OneOf(PARTS, { description: 'With `holdout` alone, `fit` for a fit and `test` for all else' }),
  ),
  where: Type.Optional(
    MapOf(
      Type.Union([...CELLS, Closed({ from: RangeEnd, to: RangeEnd }, { minProperties: 1 })], {
        [EXPECTED]: `${CELLS_RULE}, or a range such as {"from": 1, "to": 9}`,
      }),
      {
        maxProperties: MAX_COLUMNS,
        description:
          'Keeps the rows in which each column holds its value, one of its values, or a number or time within its range',
      },
    ),
  ),
  segment_by: Type.Optional(ColumnName({ description: 'The column to group the rows by' })),
};

export const scoreFields = {
  ...rowFields,
  score: Type.Optional(ColumnName({ default: 'score', description: 'The column of scores' })),
  scale: Type.Optional(
    Type.Number({
      exclusiveMinimum: 0,
      description: 'The top of the range, for probabilities that are not 0–1: 100 for percent',
    }),
  ),
};

const datasetFields = {
  name: Name,
  rows: Count,
  positives: Count,
  label: Nullable(Type.String(), { description: 'The column that the labels were read from' }),
  columns: Type.Array(Type.String()),
  warnings: Warnings,
  created_at: Time(),
};

const ColumnPreview = Type.Object({
  name: Type.String(),
  type: OneOf(['number', 'text']),
  cells: Type.Array(Nullable(Type.String()), { description: 'Its first five, as they were read' }),
  values: Nullable(Type.Array(Type.String()), {
    description: 'What `positive` could name. Null for over 100 distinct cells, or very long ones',
  }),
  needs_positive: Type.Boolean({ description: 'Whether, as `label`, it would need `positive`' }),
});

export const DatasetView = Named(
  'Dataset',
  Type.Object(
    {
      ...datasetFields,
      ...dryRunField,
      preview: Type.Optional(
        Type.Array(ColumnPreview, { description: "In a file's dry run: what each column holds" }),
      ),
    },
    { description: 'The dataset' },
  ),
);
export type DatasetView = Static<typeof DatasetView>;

const Distribution = Type.Object({
  count: Count,
  min: Type.Number(),
  max: Type.Number(),
  mean: Type.Number(),
  deviation: Type.Number(),
  percentiles: MapOf(Type.Number(), { description: 'p1, p5, p25, p50, p75, p95 and p99' }),
  histogram: Type.Array(Count, { description: 'The rows between each two `edges`' }),
});

const profileFields = { name: Type.String(), missing: Count };

const Profile = Type.Union([
  Type.Object({
    ...profileFields,
    type: Type.Literal('number'),
    edges: Type.Array(Type.Number()),
    negatives: Nullable(Distribution),
    positives: Nullable(Distribution),
  }),
  Type.Object({
    ...profileFields,
    type: Type.Literal('text'),
    distinct: Count,
    examples: Type.Array(Type.String()),
  }),
]);

export const DatasetDetail = Named(
  'DatasetDetail',
  Type.Object(
    { ...datasetFields, profiles: Type.Array(Profile) },
    { description: "The dataset, with each numeric column's distribution in both classes" },
  ),
);
