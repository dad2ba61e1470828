import { type Static, Type } from '@sinclair/typebox';
import { Closed, Named } from '../../../schema/types.ts';
import { CalibratorView } from '../../scores/calibrators/schemas.ts';
import { Count, dryRunField, UserId, Version } from '../../shared/schemas.ts';
import { Thresholds } from '../calibration/levels.ts';
import { CalibrationView } from '../calibration/schemas.ts';

const user_id = Type.Optional({
  ...UserId,
  description: 'Whose `thresholds` these are, in the body or the URL; `default` when absent',
});

export const ActivationQuery = Type.Object({ user_id, ...dryRunField });

export const ActivationInput = Named(
  'CalibratorActivation',
  Closed({
    version: Version,
    user_id,
    thresholds: Type.Optional(
      Closed(Type.Partial(Thresholds).properties, {
        minProperties: 1,
        description: 'Set in the same transaction',
      }),
    ),
    stop_learning: Type.Optional(
      Type.Boolean({ description: 'With `thresholds`: sets the strategy to `off` in it too' }),
    ),
  }),
);
export type ActivationInput = Static<typeof ActivationInput>;

const Effect = Type.Object({
  user_id: Type.String(),
  events: Count,
  alert_rate_before: Type.Number(),
  alert_rate_after: Type.Number(),
});
export type Effect = Static<typeof Effect>;

export const ActivatedCalibrator = Named(
  'ActivatedCalibrator',
  Type.Object(
    {
      ...CalibratorView.properties,
      ...dryRunField,
      calibration: Type.Optional({
        ...CalibrationView,
        description: 'With the `thresholds` given',
      }),
      recent: Type.Array(Effect, {
        description: 'For each calibration that uses it: its latest events, scored again',
      }),
    },
    { description: 'The version, and what it changes' },
  ),
);
