import { seeded } from '../../src/demo/random.ts';
import { type LearningSettings, newCalibration } from '../../src/domain/thresholds/calibration.ts';
import { startMemory } from '../../src/domain/thresholds/evidence/memory.ts';
import { type FeedbackType, reportOf } from '../../src/domain/thresholds/feedback.ts';
import { judge, type Learner, learn } from '../../src/domain/thresholds/learning/learner.ts';
import { isAlert } from '../../src/domain/thresholds/thresholds.ts';
import { hasData, readRows } from './data.ts';

export interface Case {
  readonly score: number;
  readonly threat: boolean;
}

/** Real forecasts with their outcomes or, where the files are absent, synthetic ones. */
export function sources(): Map<string, Case[]> {
  if (!hasData)
    return new Map([0.5, 1, 2].map((bias) => [`synthetic, bias ${bias}`, synthetic(bias)]));
  const column = (file: string, name: string): Case[] =>
    readRows(file).map((row) => ({
      score: Math.round(Number(row[name]) * 1e8) / 1e6,
      threat: row.label === '1',
    }));
  return new Map([
    ...['NOAA', 'SIDC', 'ASSA', 'MCSTAT'].map(
      (name) => [name, column('solar_flares.csv', name)] as const,
    ),
    ['NBA', column('nba_forecasts.csv', 'score')],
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

export interface Outcome {
  readonly alert: boolean;
  readonly threat: boolean;
  readonly review: boolean;
}

export function truthAbout({ alert, threat }: Omit<Outcome, 'review'>): FeedbackType {
  if (alert === threat) return 'correct';
  return alert ? 'false_positive' : 'missed_detection';
}

/** Runs the product's own learner over a stream. Returns each outcome, and the learner after it. */
export function simulate(
  stream: readonly Case[],
  settings: Partial<LearningSettings>,
  isReported: (outcome: Outcome) => boolean,
  random: () => number,
): (Outcome & { readonly learner: Learner })[] {
  const calibration = { ...newCalibration(1, 'default', 0), ...settings };
  const memory = calibration.strategy === 'evidence' ? startMemory(undefined) : undefined;
  let learner: Learner = { calibration, memory };

  return stream.map(({ score, threat }) => {
    const { level, review, stamp, learner: judged } = judge(learner, score, random());
    const alert = isAlert(level);
    learner = judged;
    if (isReported({ alert, threat, review })) {
      const report = reportOf(learner.calibration, truthAbout({ alert, threat }), score);
      ({ learner } = learn(learner, { score, level, review, stamp, occurred_at: 0 }, report));
    }
    return { alert, threat, review, learner };
  });
}

export function costOf(outcomes: readonly Omit<Outcome, 'review'>[], missCost: number): number {
  return outcomes.reduce(
    (cost, { alert, threat }) => cost + (alert === threat ? 0 : alert ? 1 : missCost),
    0,
  );
}

/** The cost of the best fixed alert line in hindsight, found by trying every one. */
export function bestCost(stream: readonly Case[], missCost: number): number {
  const costAt = (line: number): number =>
    costOf(
      stream.map(({ score, threat }) => ({ alert: score >= line, threat })),
      missCost,
    );
  return Math.min(...Array.from({ length: 101 }, (_, line) => costAt(line)));
}
