import { normal, seeded } from '../../src/demo/random.ts';
import { logistic } from '../../src/domain/stats/logistic.ts';
import { hasData, readRows } from './data.ts';

export interface Case {
  readonly score: number;
  readonly threat: boolean;
  readonly segment?: string;
}

/** A file's probabilities as scores of 0–100, in its own order. */
export function casesIn(file: string, column = 'score'): Case[] {
  return readRows(file).map((row) => ({
    score: Math.round(Number(row[column]) * 1e8) / 1e6,
    threat: row.label === '1',
    segment: row.segment,
  }));
}

/** Real forecasts with their outcomes or, where the files are absent, synthetic ones. */
export function sources(): Map<string, Case[]> {
  if (!hasData)
    return new Map([0.5, 1, 2].map((bias) => [`synthetic, bias ${bias}`, synthetic(bias)]));
  return new Map([
    ...['NOAA', 'SIDC', 'ASSA', 'MCSTAT'].map(
      (name) => [name, casesIn('solar_flares.csv', name)] as const,
    ),
    ['NBA', casesIn('nba_forecasts.csv')],
  ]);
}

/** Uniform scores, of which a score s is a threat with probability (s / 100)^bias. */
export function synthetic(bias: number, length = 2000): Case[] {
  const random = seeded(`synthetic ${bias}`);
  return Array.from({ length }, () => {
    const share = random();
    return { score: 100 * share, threat: random() < share ** bias };
  });
}

/** What a detector makes of its signal z at the i-th of n events. */
export type Detector = (z: number, threat: boolean, i: number, n: number) => number;

export const scoreOf = (z: number): number => 100 * logistic(z - 1.6);

/** Synthetic: z is standard normal for a benign event, and 3 higher for a threat. */
export function rareThreats(
  seed: string,
  share: number,
  length: number,
  detector: Detector = scoreOf,
): Case[] {
  const random = seeded(seed);
  return Array.from({ length }, (_, i) => {
    const threat = random() < share;
    return { score: detector(normal(random) + (threat ? 3 : 0), threat, i, length), threat };
  });
}
