import { setImmediate as nextTurn } from 'node:timers/promises';
import { byValue, MAX_SEGMENT_VALUES } from '../../domain/scores/datasets/select.ts';
import { invalid } from '../../domain/shared/refusal.ts';
import { quote } from '../../domain/shared/wording.ts';
import type { Store, Subject } from '../../store/store.ts';
import { MODELS, modelsSubject, type Source } from '../shared/model-tallies.ts';
import { selectionOf } from '../shared/selection.ts';
import { isPolicy } from '../shared/subject.ts';

/** How many events are looked at for the names in use, and how many of those are taken. */
const IN_USE = { events: 200, names: 32 };

/** Reads something for each value that a segment's name has had, and lets requests in between. */
export async function eachSegment<Result>(
  store: Store,
  subject: Subject,
  name: string | undefined,
  read: (source: Source) => Promise<Result>,
): Promise<{ segments: { value: string; result: Result }[]; warnings: string[] }> {
  if (name === undefined) return { segments: [], warnings: [] };
  const { of, key, values } = await find(store, subject, name);
  if (values.length > MAX_SEGMENT_VALUES) {
    throw invalid('segment_by', `must be a name of at most ${MAX_SEGMENT_VALUES} values`);
  }
  const segments = [];
  for (const value of values) {
    await nextTurn();
    segments.push({ value, result: await read({ subject: of, segment: { [key]: value } }) });
  }
  const warnings = values.length === 0 ? [`No event has a segment named ${quote(name)}`] : [];
  return { segments: segments.sort(byValue), warnings };
}

/** A segment that was sent under the name comes before a model. */
async function find({ read }: Store, subject: Subject, name: string) {
  async function under(of: Subject, key: string) {
    return { of, key, values: await read.segments.values(of, key, MAX_SEGMENT_VALUES + 1) };
  }
  const sent = await under(subject, name);
  if (sent.values.length > 0 || !isPolicy(subject) || !name.startsWith(MODELS.prefix)) return sent;
  return under(modelsSubject(subject), name.slice(MODELS.prefix.length));
}

/**
 * What the latest events can be broken down by. Names that only feedback adds are left out: recent
 * events have had less time to gain them, which would look like drift.
 */
export async function namesInUse({ read }: Store, subject: Subject): Promise<string[]> {
  const page = { limit: IN_USE.events, after: undefined };
  const latest = await read.events.list(selectionOf(subject, {}), page);
  const names = latest.flatMap(({ event: { segment, detail } }) => {
    const models = detail && 'given' in detail ? detail.given.model_versions : undefined;
    return [...Object.keys(segment), ...Object.keys(models ?? {}).map((of) => MODELS.prefix + of)];
  });
  return [...new Set(names)].slice(0, IN_USE.names);
}
