import { sumOf } from '../stats/sum.ts';

/** Notices probabilities that were sent as scores of 0–100, and so are all rated low. */

/** Fewer prove nothing. */
const ENOUGH = 20;
/** Among stored events, a few trials by hand may be on the right scale. */
const MOST_STRAYS = 3;

const WARNING =
  'The scores look like 0–1, but thresholds are on a scale of 0–100, where such scores are all low; multiply risk_score by 100, or send raw_score with a calibrator';

export function scaleWarningsOf(scores: readonly number[]): string[] {
  const isUnit =
    scores.length >= ENOUGH && scores.every((score) => score <= 1) && scores.some(Boolean);
  return isUnit ? [WARNING] : [];
}

/** A tally knows whole points only, so a score of 1 cannot be told from one of 1.9. */
export function scaleWarningsIn(
  tallies: readonly { readonly point: number; readonly events: number }[],
): string[] {
  const all = sumOf(tallies, ({ events }) => events);
  const strays = sumOf(tallies, ({ point, events }) => (point > 1 ? events : 0));
  return all >= ENOUGH && strays <= Math.min(MOST_STRAYS, all / 100)
    ? [
        `${WARNING}. If they are calibrated already and threats are rare, a fit with a base_rate of 0.5 spreads them`,
      ]
    : [];
}
