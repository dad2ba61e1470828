import { add, pour, type Sketch } from './sketch.ts';

/**
 * One variable's traffic in one interval, in bounded space. The few clients that are most likely to
 * be flooding have sketches of their own, so that they can be left out when Tn is learned.
 */
export interface Summary {
  count: number;
  readonly suspects: Suspect[];
  readonly rest: Sketch;
}

interface Suspect {
  readonly client: string;
  /** How often it was above Tn, as the Space-Saving algorithm counts: never too low. */
  hits: number;
  peak: number;
  readonly sketch: Sketch;
}

/** Any client with more than 1/8 of the values above Tn is sure to be among them. */
const SUSPECTS = 8;

export function emptySummary(): Summary {
  return { count: 0, suspects: [], rest: {} };
}

export function copyOf({ count, suspects, rest }: Summary): Summary {
  const copies = suspects.map((suspect) => ({ ...suspect, sketch: { ...suspect.sketch } }));
  return { count, suspects: copies, rest: { ...rest } };
}

/** Adds a value in place. While nothing is above Tn, the suspects are those with the highest. */
export function record(summary: Summary, client: string, value: number, isHit: boolean): void {
  const suspect = suspectFor(summary, client, value, isHit);
  summary.count += 1;
  add(suspect?.sketch ?? summary.rest, value);
  if (suspect === undefined) return;
  suspect.hits += Number(isHit);
  suspect.peak = Math.max(suspect.peak, value);
}

function suspectFor(
  { suspects, rest }: Summary,
  client: string,
  value: number,
  isHit: boolean,
): Suspect | undefined {
  let least = suspects[0] as Suspect;
  for (const suspect of suspects) {
    if (suspect.client === client) return suspect;
    if ((suspect.hits - least.hits || suspect.peak - least.peak) < 0) least = suspect;
  }

  let hits = 0;
  if (suspects.length === SUSPECTS) {
    if (!isHit && (least.hits > 0 || value <= least.peak)) return undefined;
    pour(least.sketch, rest);
    suspects.splice(suspects.indexOf(least), 1);
    hits = least.hits;
  }
  const newcomer = { client, hits, peak: value, sketch: {} };
  suspects.push(newcomer);
  return newcomer;
}
