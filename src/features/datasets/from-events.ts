import { setImmediate as nextTurn } from 'node:timers/promises';
import { DEFAULT_USER } from '../../domain/calibration.ts';
import { invalid } from '../../domain/refusal.ts';
import { fold } from '../../domain/scores/table.ts';
import { formatTime } from '../../domain/time.ts';
import { bytesOf, type Spool } from '../../ingest/spool.ts';
import { decodeText } from '../../ingest/text.ts';
import { isRecord } from '../../schema/coerce.ts';
import { parserOf } from '../../schema/parser.ts';
import type { EventRecord, FeedbackRecord, Store } from '../../store/store.ts';
import { userSubject } from '../context.ts';
import { selectionOf } from '../selection.ts';
import { type EventSource, FromEvents } from './schemas.ts';

const MAX_REQUEST_BYTES = 2 ** 14;
const EVENTS_PER_TURN = 500;

export const ONLY_REVIEWED =
  'Only events with an outcome are included. Unless they are a fair sample of all events, rates and calibrators from them are biased';

const parseRequest = parserOf(FromEvents, { whole: 'body', allText: false });

/** What a body asks for, if it is `{from_events: …}` and not a table. */
export async function eventSourceIn({ fd, size }: Spool): Promise<EventSource | undefined> {
  if (size > MAX_REQUEST_BYTES) return undefined;
  let body: unknown;
  try {
    for await (const bytes of bytesOf(fd)()) body = JSON.parse(decodeText(bytes));
  } catch {
    return undefined;
  }
  return isRecord(body) && 'from_events' in body ? parseRequest(body).from_events : undefined;
}

/** The events that have an outcome, newest first, as JSON Lines. */
export async function* eventLines(store: Store, source: EventSource): AsyncGenerator<Uint8Array> {
  const subject = userSubject(source.user_id ?? DEFAULT_USER);
  const filter = { ...selectionOf(subject, source), has_feedback: true };
  for (let after: number[] | undefined; ; await nextTurn()) {
    const page = await store.read.events.list(filter, { limit: EVENTS_PER_TURN, after });
    const last = page.at(-1)?.event;
    if (last === undefined && after) return;
    if (last === undefined) throw invalid('from_events', 'finds no event that has an outcome');
    const rows = page.flatMap(({ event, feedback }) => (feedback ? rowOf(event, feedback) : []));
    yield Buffer.from(rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
    after = [last.occurred_at, last.id];
  }
}

const OWN_COLUMNS = ['score', 'raw_score', 'label', 'level', 'event_id', 'occurred_at'];

function rowOf(event: EventRecord, { threat, segment }: FeedbackRecord): object {
  const named = Object.entries(segment).map(([name, value]) => [
    OWN_COLUMNS.includes(fold(name)) ? `segment.${name}` : name,
    value,
  ]);
  return {
    score: event.score,
    raw_score: event.detail?.raw_score,
    label: Number(threat),
    level: event.level,
    event_id: event.key,
    occurred_at: formatTime(event.occurred_at),
    ...Object.fromEntries(named),
  };
}
