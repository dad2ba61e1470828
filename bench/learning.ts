/** What each strategy's mistakes cost, as a multiple of the best fixed alert line's in hindsight. */

import { seeded } from '../src/demo/random.ts';
import { type LearningSettings, STRATEGIES } from '../src/domain/thresholds/calibration.ts';
import { hasData } from './support/data.ts';
import { against, mean, printTable } from './support/report.ts';
import {
  bestCost,
  type Case,
  costOf,
  type Outcome,
  simulate,
  sources,
} from './support/simulation.ts';

const EVENTS = 2000;
const SEEDS = Number(process.argv[2] ?? 5);
const MISS_COSTS = [1, 3];

interface Scenario {
  readonly name: string;
  readonly settings: Partial<LearningSettings>;
  readonly isReported: (outcome: Outcome, random: () => number) => boolean;
  /** What scores are multiplied by, in each stretch of `EVENTS`. */
  readonly scales?: readonly number[];
  readonly target: number;
}

const isMistake = ({ alert, threat }: Outcome): boolean => alert !== threat;

const SCENARIOS: readonly Scenario[] = [
  {
    name: 'Every outcome',
    settings: { unreviewed: 'unknown' },
    isReported: () => true,
    target: 1.04,
  },
  { name: 'Mistakes only', settings: {}, isReported: isMistake, target: 1.04 },
  {
    name: 'All alerts, a 5% audit, a quarter of other misses',
    settings: { unreviewed: 'unknown', audit_rate: 0.05 },
    isReported: ({ alert, threat, review }, random) =>
      alert || review || (threat && random() < 0.25),
    target: 1.08,
  },
  {
    name: 'False positives only',
    settings: {},
    isReported: ({ alert, threat }) => alert && !threat,
    target: 1.26,
  },
  {
    name: 'Mistakes only, scores × 0.6 from halfway',
    settings: {},
    isReported: isMistake,
    scales: [1, 0.6],
    target: 1.06,
  },
];

/** The ratio for each strategy, on one stream drawn with replacement. */
function trial(
  { settings, isReported, scales = [1] }: Scenario,
  source: readonly Case[],
  miss_cost: number,
  seed: string,
): number[] {
  const draw = seeded(seed);
  const stretches = scales.map((scale) =>
    Array.from({ length: EVENTS }, () => {
      const { score, threat } = source[Math.floor(draw() * source.length)] as Case;
      return { score: score * scale, threat };
    }),
  );
  const best = stretches.reduce((total, stretch) => total + bestCost(stretch, miss_cost), 0);
  return STRATEGIES.map((strategy) => {
    const random = seeded(`${seed} reports`);
    const outcomes = simulate(
      stretches.flat(),
      { ...settings, strategy, miss_cost },
      (outcome) => isReported(outcome, random),
      random,
    );
    return costOf(outcomes, miss_cost) / best;
  });
}

const streams = sources();
const rows = SCENARIOS.map((scenario) => {
  const trials = MISS_COSTS.map((missCost) =>
    [...streams].flatMap(([name, source]) =>
      Array.from({ length: SEEDS }, (_, seed) =>
        trial(scenario, source, missCost, `${name} ${seed}`),
      ),
    ),
  );
  const ratios = (strategy: LearningSettings['strategy']): number[] =>
    trials.map((ofCost) =>
      mean(ofCost.map((ratio) => ratio[STRATEGIES.indexOf(strategy)] ?? Number.NaN)),
    );
  const cell = (each: number[]): string =>
    `${mean(each).toFixed(3)} (${each.map((ratio) => ratio.toFixed(2)).join(', ')})`;
  const verdict = hasData
    ? against(mean(ratios('evidence')), 'at most', scenario.target)
    : 'set for the real data';
  return [
    scenario.name,
    cell(ratios('off')),
    cell(ratios('decay')),
    cell(ratios('evidence')),
    verdict,
  ];
});

console.log(`Streams: ${[...streams.keys()].join('; ')}. ${SEEDS} seeds.`);
console.log(`Each cell is the mean, then the figures for miss_cost ${MISS_COSTS.join(' and ')}.\n`);
printTable(['What gets reported', 'off', 'decay', 'evidence', 'Target'], rows);
