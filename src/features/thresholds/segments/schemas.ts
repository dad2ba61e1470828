import { type Static, Type } from '@sinclair/typebox';
import { SEGMENT_LIMITS } from '../../../domain/shared/segment.ts';
import { Closed, Named } from '../../../schema/types.ts';
import { HistoryOf, historyFields, reasonField } from '../../shared/history-schemas.ts';
import { PageOf, pageFields } from '../../shared/paging.ts';
import {
  Count,
  counted,
  Estimated,
  ignored,
  Query,
  userField,
  Warned,
  Warnings,
} from '../../shared/schemas.ts';
import { selectionFields } from '../../shared/selection.ts';
import { ThresholdSource, Thresholds } from '../calibration/levels.ts';

const Value = (description: string) =>
  Type.String({ maxLength: SEGMENT_LIMITS.valueLength, description });

export const SegmentParams = Type.Object({
  value: Value('A value of `segment_by`, percent-encoded'),
});

const whose = {
  ...userField,
  exact: Type.Optional(
    Value('Replaces the value in the path, for one that a path cannot hold: "", "." or ".."'),
  ),
};
export const SegmentQuery = Query(whose);
export const SegmentHistoryQuery = Query({ ...whose, ...historyFields });

const InForce = Type.Object({ ...Thresholds.properties, source: ThresholdSource });

export const SegmentView = Named(
  'Segment',
  Type.Object(
    { value: Type.String(), ...InForce.properties },
    { description: 'The thresholds in force for the segment' },
  ),
);
export type SegmentView = Static<typeof SegmentView>;

const SegmentRow = Named(
  'SegmentRow',
  Type.Object({
    ...SegmentView.properties,
    events: Count,
    alerts: Count,
    false_alarms: counted('Alerts that were reported to be benign'),
    misses: counted('Quiet events that were reported to be threats'),
    estimated: Type.Optional(Estimated),
  }),
);
export type SegmentRow = Static<typeof SegmentRow>;

export const SegmentListQuery = Query({
  ...userField,
  ...selectionFields,
  source: Type.Optional(ThresholdSource),
  ...pageFields,
});
export type SegmentListQuery = Static<typeof SegmentListQuery>;

export const SegmentList = Named(
  'SegmentList',
  Type.Object(
    { segment_by: Type.String(), ...PageOf(SegmentRow).properties, warnings: Warnings },
    { description: 'A page, most false alarms first' },
  ),
);
export type SegmentList = Static<typeof SegmentList>;

export const SegmentUpdate = Named(
  'SegmentUpdate',
  Closed(
    {
      ...ignored([...Object.keys(SegmentRow.properties), 'warnings']),
      source: Type.Optional(ThresholdSource),
      ...Type.Partial(Thresholds).properties,
      ...reasonField,
    },
    { examples: [{ medium_threshold: 80 }] },
  ),
);

export const SegmentHistory = Named(
  'SegmentHistory',
  HistoryOf(InForce, 'One of manual, reset, rollback, feedback and undo'),
);

export const SegmentAnswer = Warned(SegmentView);

export const RemovalQuery = Query({ ...whose, ...reasonField });
