import { count, nextPanel, type Panel } from './panel.ts';
import { add, pour, remove, type Sketch } from './sketch.ts';
import type { Pair } from './thresholds.ts';

/**
 * One variable's traffic in one interval, in bounded space. The few clients that are most likely to
 * be flooding have sketches of their own, so that they can be left out when Tn is learned.
 */
export interface Summary {
  count: number;
  readonly suspects: Suspect[];
  readonly rest: Sketch;
  /** Absent in those that version 0.1 stored. */
  readonly panel?: Panel;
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

/** An interval that has had no traffic yet, and follows another. */
export function emptySummary(before?: Summary): Summary {
  return { count: 0, suspects: [], rest: {}, panel: nextPanel(before?.panel) };
}

export function copyOf({ count, suspects, rest, panel = [] }: Summary): Required<Summary> {
  return {
    count,
    suspects: suspects.map((suspect) => ({ ...suspect, sketch: { ...suspect.sketch } })),
    rest: { ...rest },
    panel: panel.map((seat) => [...seat]),
  };
}

/** Adds a value in place. While nothing is above Tn, the suspects are those with the highest. */
export function record(
  summary: Required<Summary>,
  client: string,
  value: number,
  { tn, tx }: Pair,
): void {
  const suspect = suspectFor(summary, client, value, value > tn);
  summary.count += 1;
  add(suspect?.sketch ?? summary.rest, value);
  count(summary.panel, client, value > tx);
  if (suspect === undefined) return;
  suspect.hits += Number(value > tn);
  suspect.peak = Math.max(suspect.peak, value);
}

/** Takes a value back in place. Returns false if the interval has none like it. */
export function retract(
  summary: Required<Summary>,
  client: string,
  value: number,
  { tn, tx }: Pair,
): boolean {
  const suspect = summary.suspects.find((one) => one.client === client);
  if (suspect && remove(suspect.sketch, value)) {
    suspect.hits = Math.max(0, suspect.hits - Number(value > tn));
  } else if (!remove(summary.rest, value)) return false;
  summary.count -= 1;
  count(summary.panel, client, value > tx, -1);
  return true;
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
