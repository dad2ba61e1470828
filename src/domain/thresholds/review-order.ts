import type { Calibration } from './calibration.ts';
import type { EventRecord } from './decide/records.ts';
import { isAlert } from './thresholds.ts';

/** More audit picks than this at the head would keep a reviewer from the alerts. */
export const LEADING_AUDITS = 10;

/**
 * Puts first the events whose verdicts would teach the learner most. They are given newest first.
 *
 * Audit picks lead, as only they are a fair sample of what is missed. Then alerts and quiet events take
 * turns, since a line is found from both its sides. Last come those of segments set by hand, whose
 * verdicts move nothing.
 *
 * Under `unreviewed: unknown`, those nearest their alert line come first on each side. Under `correct`
 * that would mislead: the learner would see mistakes only near the line, and take that for a sign that
 * the line is right. There the newest come first.
 */
export function inTeachingOrder<Entry extends { readonly event: EventRecord }>(
  entries: readonly Entry[],
  { unreviewed, medium_threshold }: Calibration,
): Entry[] {
  const distanceOf = ({ event }: Entry): number =>
    Math.abs(event.score - (event.applied?.cuts[1] ?? medium_threshold));
  const audits = entries.filter(({ event }) => event.review).slice(0, LEADING_AUDITS);
  const rest = entries.filter((entry) => !audits.includes(entry));
  if (unreviewed === 'unknown') rest.sort((a, b) => distanceOf(a) - distanceOf(b));

  const turns = { alerts: 0, quiet: 0.5, fixed: rest.length };
  const ranked = rest.map((entry) => {
    const { applied, level } = entry.event;
    const side = applied?.source === 'manual' ? 'fixed' : isAlert(level) ? 'alerts' : 'quiet';
    return { entry, turn: turns[side]++ };
  });
  return [...audits, ...ranked.sort((a, b) => a.turn - b.turn).map(({ entry }) => entry)];
}
