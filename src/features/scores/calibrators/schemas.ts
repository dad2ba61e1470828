import { type Static, Type } from '@sinclair/typebox';
import { METHODS } from '../../../domain/scores/calibrators/fit.ts';
import { PARTS } from '../../../domain/scores/datasets/holdout.ts';
import { Closed, EXPECTED, MapOf, Named, Nullable, OneOf, Time } from '../../../schema/types.ts';
import { MAX_BATCH } from '../../shared/batch.ts';
import { Name, Reference } from '../../shared/catalog.ts';
import { Count, Figure, RawScore, Version, Warnings } from '../../shared/schemas.ts';
import { SegmentValue } from '../../shared/selection.ts';
import { scoreFields } from '../datasets/schemas.ts';

export const DEFAULT_BANDS = 10;

export const Figures = Type.Object({
  rows: Count,
  positives: Count,
  auc: Figure('The area under the ROC curve; ties count half'),
  eer: Figure('The equal error rate'),
  brier: Figure('The mean squared error of a probability'),
  log_loss: Figure('In nats'),
  ece: Figure('The expected calibration error, over ten bins of equal width'),
  miscalibration: Figure('`brier` less the Brier score after an isotonic fit on these rows'),
  discrimination: Type.Number({ description: '`uncertainty` less that same Brier score' }),
  uncertainty: Type.Number({ description: 'p(1 − p), with p the share of positives' }),
});

export const ModelVersion = Type.Union(
  [Type.String({ minLength: 1, maxLength: 128 }), Type.Number()],
  {
    description: 'The version of the model that gives the scores, kept as text',
    [EXPECTED]: 'a string of 1 to 128 characters',
  },
);

export const CalibratorInput = Named(
  'CalibratorInput',
  Closed(
    {
      name: Name,
      ...scoreFields,
      method: Type.Optional(OneOf(['auto', ...METHODS], { default: 'auto' })),
      bands: Type.Optional(
        Type.Integer({ minimum: 1, maximum: 1000, description: 'For `quantile`; 10 when absent' }),
      ),
      model_version: Type.Optional(ModelVersion),
      base_rate: Type.Optional(
        Type.Number({
          minimum: 1e-9,
          exclusiveMaximum: 1,
          description: 'The share of positives in real traffic, if the classes were resampled',
        }),
      ),
      activate: Type.Optional(
        Type.Boolean({ default: true, description: 'Whether the bare name now means it' }),
      ),
    },
    { examples: [{ name: 'fraud', dataset: 'holdout', method: 'auto' }] },
  ),
);
export type CalibratorInput = Static<typeof CalibratorInput>;

export const CalibratorView = Named(
  'Calibrator',
  Type.Object(
    {
      name: Name,
      version: Version,
      active: Type.Boolean(),
      latest_version: Version,
      method: OneOf(METHODS, { description: 'For `auto`, the one that it chose' }),
      probability: Type.Boolean({ description: 'Whether its values are probabilities' }),
      dataset: Name,
      score: Type.String(),
      where: MapOf(Type.Unknown()),
      holdout: Nullable(Type.Number()),
      part: Nullable(OneOf(PARTS)),
      base_rate: Nullable(Type.Number()),
      rows: Count,
      positives: Count,
      bands: Nullable(Count),
      model_version: Nullable(Type.String()),
      segment_by: Nullable(Type.String()),
      segments: Type.Array(
        Type.Object({ value: Type.String(), rows: Count, fit: OneOf(['own', 'pooled']) }),
      ),
      validation: Type.Object({
        before: Nullable(Figures, { description: 'The raw scores' }),
        after: Nullable(Figures, { description: 'Each row by a fit that did not see it' }),
        candidates: Type.Optional(
          MapOf(Type.Number(), { description: 'The Brier score of each method that `auto` tried' }),
        ),
      }),
      warnings: Warnings,
      actor: Type.String(),
      created_at: Time(),
    },
    { description: 'One version of a calibrator' },
  ),
);
export type CalibratorView = Static<typeof CalibratorView>;

export const CalibratorDetail = Named(
  'CalibratorDetail',
  Type.Object(
    {
      ...CalibratorView.properties,
      curve: Type.Array(Type.Object({ score: Type.Number(), value: Type.Number() }), {
        description: 'The pooled fit, over the range that it was fitted on',
      }),
    },
    { description: 'One version of a calibrator, with its curve' },
  ),
);

export const ApplyInput = Closed(
  {
    scores: Type.Array(RawScore, { maxItems: MAX_BATCH }),
    segment: Type.Optional(
      Type.Union([SegmentValue, MapOf(SegmentValue)], {
        description: 'The value of `segment_by`, or names and values among which it is',
        [EXPECTED]: 'a value such as "ios", or an object such as {"platform": "ios"}',
      }),
    ),
  },
  { examples: [{ scores: [0.2, 0.9] }] },
);
export type ApplyInput = Static<typeof ApplyInput>;

export const Applied = Type.Object(
  {
    calibrator: Reference,
    values: Type.Array(Type.Number()),
    bands: Type.Optional(Type.Array(Count, { description: 'For `quantile`; counted from 1' })),
  },
  { description: 'One value a score, in order' },
);
