import { type Static, Type } from '@sinclair/typebox';
import { Closed, Named, Nullable } from '../../../schema/types.ts';
import { Reference } from '../../shared/catalog.ts';
import { Count, Figure, Rate, Warnings } from '../../shared/schemas.ts';
import { Figures } from '../calibrators/schemas.ts';
import { scoreFields } from '../datasets/schemas.ts';

export const DEFAULT_CONFIDENCE = 0.95;

const questionFields = { ...scoreFields, calibrator: Type.Optional(Reference) };

export const EvaluationInput = Named(
  'EvaluationInput',
  Closed(
    {
      ...questionFields,
      threshold: Type.Optional(
        Type.Number({ description: "In the column's units, or with a calibrator in its values" }),
      ),
    },
    { examples: [{ dataset: 'holdout', threshold: 0.5 }] },
  ),
);
export type EvaluationInput = Static<typeof EvaluationInput>;

export const MaxRate = Type.Number({ minimum: 1e-9, exclusiveMaximum: 1 });

export const Confidence = Type.Number({
  exclusiveMinimum: 0,
  exclusiveMaximum: 1,
  default: DEFAULT_CONFIDENCE,
  description: 'The chance that the rate holds on new data of the same kind',
});

export const ThresholdInput = Named(
  'ThresholdGoal',
  Closed(
    {
      ...questionFields,
      max_false_positive_rate: Type.Optional(MaxRate),
      max_false_negative_rate: Type.Optional(MaxRate),
      miss_cost: Type.Optional(
        Type.Number({
          exclusiveMinimum: 0,
          maximum: 1e9,
          description: 'How many false positives one false negative is worth',
        }),
      ),
      confidence: Type.Optional(Confidence),
    },
    {
      description: 'Takes one of the two rates, or `miss_cost`',
      examples: [{ dataset: 'holdout', max_false_positive_rate: 0.05 }],
    },
  ),
);
export type ThresholdInput = Static<typeof ThresholdInput>;

const Confusion = Type.Object({
  threshold: Type.Number(),
  tp: Count,
  fp: Count,
  tn: Count,
  fn: Count,
  false_positive_rate: Nullable(Rate),
  false_negative_rate: Nullable(Rate),
  precision: Nullable(Rate),
  recall: Nullable(Rate),
  accuracy: Nullable(Rate),
});

const reportFields = {
  ...Figures.properties,
  confusion: Nullable(Confusion, { description: 'Null without a threshold' }),
  reliability: Type.Array(
    Type.Object({
      from: Type.Number(),
      to: Type.Number(),
      rows: Count,
      predicted: Type.Number(),
      observed: Rate,
    }),
    { description: 'For probabilities: the points of a reliability diagram' },
  ),
  curve: Type.Array(
    Type.Object({
      threshold: Type.Number(),
      false_positive_rate: Nullable(Type.Number()),
      false_negative_rate: Nullable(Type.Number()),
      precision: Type.Number(),
    }),
  ),
  warnings: Warnings,
};

export const Evaluation = Named(
  'Evaluation',
  Type.Object(
    {
      ...reportFields,
      segments: Type.Array(
        Type.Object({
          value: Type.String(),
          differs: Type.Boolean({ description: 'Whether it departs from the rest beyond chance' }),
          differs_in: Type.Array(Type.String()),
          ...reportFields,
        }),
      ),
    },
    { description: 'The figures. One that is undefined is null, with its reason in `warnings`' },
  ),
);

export const ChosenThreshold = Named(
  'ChosenThreshold',
  Type.Object(
    {
      threshold: Figure('Null when there are too few rows to certify one'),
      medium_threshold: Nullable(Count, {
        description:
          'The same as an alert line of 1 to 99, rounded to the safe side, where there is one',
      }),
      thresholds: Nullable(
        Type.Object({ low_threshold: Count, medium_threshold: Count, high_threshold: Count }),
        {
          description: 'To PATCH to /api/calibration as they are. If null, `warnings` says why',
        },
      ),
      rounded: Nullable(Confusion, { description: 'The rates at that rounded line' }),
      guarantee: Nullable(Type.String(), { description: 'What the guarantee rests on' }),
      needed: Nullable(Count, {
        description: 'With too few rows, how many rows of that class would do',
      }),
      confidence: Figure('Null for `miss_cost`, which carries no guarantee'),
      ...Evaluation.properties,
    },
    { description: 'The threshold, and the evaluation at it' },
  ),
);
