import type { Calibration } from '../../../domain/thresholds/calibration.ts';
import { inTeachingOrder, LEADING_AUDITS } from '../../../domain/thresholds/review-order.ts';
import type { EventFilter, LoggedEvent, Reads, UserSubject } from '../../../store/store.ts';
import type { EventQuery } from './schemas.ts';

/** A queue is made from this many of the latest alerts, and as many quiet events and repeats. */
const RANKED = 500;

/** The first `limit` events to review, each followed by its repeats. `filterFor` adds the caller's own filter. */
export async function reviewQueue(
  read: Reads,
  calibration: Calibration,
  filterFor: (more: Partial<EventQuery>) => EventFilter<UserSubject>,
  limit: number,
): Promise<LoggedEvent[]> {
  const latest = (filter: EventFilter<UserSubject>, limit = RANKED) =>
    read.events.list(filter, { limit, after: undefined });
  // Nobody wants to be asked about a muted event, and a repeat goes with its first alert.
  const open = (more: Partial<EventQuery>) => ({
    ...filterFor({ ...more, has_feedback: false }),
    silenced: false,
  });
  const audits = await latest(open({ review: true }), LEADING_AUDITS);
  const alerts = await latest(open({ alert: true }));
  const quiet = await latest(open({ alert: false }));

  // Where there are no repeats, a search without this bound would read every alert.
  const cooldownMs = 1000 * (calibration.alerting?.cooldown_seconds ?? 0);
  const from = (alerts.at(-1)?.event.occurred_at ?? 0) - cooldownMs;
  const silenced =
    alerts.length > 0 ? await latest({ ...filterFor({ alert: true }), from, silenced: true }) : [];
  silenced.reverse();

  const firsts = new Map([...audits, ...alerts, ...quiet].map((one) => [one.event.id, one]));
  const visits = [...firsts.values()].map((first) => ({
    ...first,
    repeats: silenced.filter(
      ({ event }) => event.silenced?.repeat_of?.toString() === first.event.key,
    ),
  }));
  const unjudged = visits.filter(({ repeats }) => repeats.every(({ feedback }) => !feedback));
  return inTeachingOrder(unjudged, calibration)
    .slice(0, limit)
    .flatMap((first) => [first, ...first.repeats]);
}
