import type { Event } from '../../types.ts';

/** An alert, and the repeats of it that came within its cooldown. Of a visit, one verdict is enough. */
export type Visit = readonly [first: Event, ...repeats: Event[]];

/** Each stands where its first listed event did. If its first alert is not listed, a repeat leads. */
export function visitsIn(events: readonly Event[]): Visit[] {
  const visits = new Map<string, [Event, ...Event[]]>();
  for (const event of events) {
    const id = `${event.repeat_of ?? event.event_id}`;
    const visit = visits.get(id);
    if (visit === undefined) visits.set(id, [event]);
    else if (event.repeat_of === undefined) visit.unshift(event);
    else visit.push(event);
  }
  return [...visits.values()];
}
