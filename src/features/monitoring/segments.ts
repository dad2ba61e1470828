import { setImmediate as nextTurn } from 'node:timers/promises';
import { byValue, MAX_SEGMENT_VALUES } from '../../domain/scores/datasets/select.ts';
import { invalid } from '../../domain/shared/refusal.ts';
import type { Segment } from '../../domain/shared/segment.ts';
import { quote } from '../../domain/shared/wording.ts';
import type { Store, Subject } from '../../store/store.ts';

/** Reads something for each value that a segment's name has had, and lets requests in between. */
export async function eachSegment<Result>(
  store: Store,
  subject: Subject,
  name: string | undefined,
  read: (segment: Segment) => Promise<Result>,
): Promise<{ segments: { value: string; result: Result }[]; warnings: string[] }> {
  if (name === undefined) return { segments: [], warnings: [] };
  const values = await store.read.segments.values(subject, name, MAX_SEGMENT_VALUES + 1);
  if (values.length > MAX_SEGMENT_VALUES) {
    throw invalid('segment_by', `must be a name of at most ${MAX_SEGMENT_VALUES} values`);
  }
  const segments = [];
  for (const value of values) {
    await nextTurn();
    segments.push({ value, result: await read({ [name]: value }) });
  }
  const warnings = values.length === 0 ? [`No event has a segment named ${quote(name)}`] : [];
  return { segments: segments.sort(byValue), warnings };
}
