import { DRIFT_STATUSES, type DriftStatus } from '../../domain/monitoring/status.ts';
import { Refusal } from '../../domain/shared/refusal.ts';
import type { Segment } from '../../domain/shared/segment.ts';
import type { Store, Subject } from '../../store/store.ts';
import type { Context } from '../shared/context.ts';
import { driftReport } from './drift.ts';
import { namesInUse } from './segments.ts';

/** What the gauge and the hourly check both look at. */

export interface Finding {
  readonly status: DriftStatus;
  readonly reason: string;
  readonly segment?: Segment;
}

/** Policies come first. */
export async function* subjectsWithEvents({ read }: Store): AsyncGenerator<Subject> {
  let next = await read.events.subjectAfter('');
  for (; next; next = await read.events.subjectAfter(next)) yield next;
}

/** The first of the worst: the whole, or a segment by any name in use. */
export async function worstFinding(
  context: Context,
  subject: Subject,
  whole: Finding,
): Promise<Finding> {
  let worst = whole;
  for (const segment_by of await namesInUse(context.store, subject)) {
    if (worst.status === 'drift' || context.stopping.aborted) break;
    try {
      const { segments } = await driftReport(context, subject, { segment_by });
      for (const { status, reason, value } of segments) {
        if (DRIFT_STATUSES.indexOf(status) <= DRIFT_STATUSES.indexOf(worst.status)) continue;
        worst = { status, reason, segment: { [segment_by]: value } };
      }
    } catch (error) {
      // A name of too many values has no report, and must not hide the others.
      if (!(error instanceof Refusal) || error.kind !== 'invalid') throw error;
    }
  }
  return worst;
}
