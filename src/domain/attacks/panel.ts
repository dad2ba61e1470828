import { hashOf } from '../shared/hash.ts';

/**
 * A fair sample of an interval's clients: those with the lowest hashes, in that order. It tells
 * whether values above Tx, the peaks, are spread over the clients or made by some of them.
 */
export type Panel = [hash: number, values: number, peaks: number][];

const SEATS = 64;

/** A client's variables come one after the other. */
let last = { client: '', hash: hashOf('') };

/**
 * Counts a value in place or, with the sign −1, takes it back. Only an ordinary value gets a client
 * a seat, so a flood from ever new addresses cannot crowd the others out.
 */
export function count(panel: Panel, client: string, isPeak: boolean, sign = 1): void {
  if (client !== last.client) last = { client, hash: hashOf(client) };
  const { hash } = last;
  if (hash > (panel[SEATS - 1]?.[0] ?? hash)) return;

  let place = 0;
  while ((panel[place]?.[0] ?? hash) < hash) place++;
  const seat = panel[place];
  if (seat?.[0] === hash) {
    seat[1] += sign;
    seat[2] += sign * Number(isPeak);
  } else if (!isPeak && sign > 0) {
    panel.splice(place, 0, [hash, 1, 0]);
    panel.length = Math.min(panel.length, SEATS);
  }
}

/** The next interval's. Those that had an ordinary value keep their seats, since it may start with a peak. */
export function nextPanel(panel: Panel = []): Panel {
  return panel.filter(([, values, peaks]) => values > peaks).map(([hash]) => [hash, 0, 0]);
}

/** The share of the clients of whose values more than `share` are peaks. */
export function shareWithPeaks(panels: readonly Panel[], share: number): number {
  const excess = new Map<number, number>();
  for (const [hash, values, peaks] of panels.flat()) {
    if (values > 0) excess.set(hash, (excess.get(hash) ?? 0) + peaks - share * values);
  }
  return [...excess.values()].filter((over) => over > 0).length / Math.max(excess.size, 1);
}
