import { POINTS } from '../../src/domain/shared/scale.ts';
import { countsOf } from '../../src/domain/shared/tally.ts';
import {
  type LearningSettings,
  newCalibration,
  type Settings,
  setByHand,
} from '../../src/domain/thresholds/calibration.ts';
import { type Observed, startMemory } from '../../src/domain/thresholds/evidence/memory.ts';
import type { FeedbackType } from '../../src/domain/thresholds/feedback.ts';
import { judge, type Learner, learn } from '../../src/domain/thresholds/learning/learner.ts';
import type { PointTally } from '../../src/domain/thresholds/outcomes.ts';
import { isAlert } from '../../src/domain/thresholds/thresholds.ts';
import type { Case } from './streams.ts';

export interface Outcome {
  readonly alert: boolean;
  readonly threat: boolean;
  readonly review: boolean;
}

/** What people say of an event. Each chance is 0 when absent. */
export interface Habits {
  /** The chance that each kind of verdict is sent. An audit always is. */
  readonly falseAlarms?: number;
  readonly misses?: number;
  readonly trueAlerts?: number;
  readonly trueQuiet?: number;
  /** The chance that a verdict on an alert, a miss or an audit is the opposite of the truth. */
  readonly wrong?: number;
  /** How many events later a report arrives. */
  readonly late?: number;
  /** Reports wait for the end of a batch of this many events, and then come oldest first. */
  readonly batch?: number;
  /** Multiplies the chance of a report on the i-th event. */
  readonly attention?: (i: number, score: number, line: number) => number;
}

export function truthAbout({ alert, threat }: Omit<Outcome, 'review'>): FeedbackType {
  if (alert === threat) return 'correct';
  return alert ? 'false_positive' : 'missed_detection';
}

export interface Step extends Outcome {
  readonly event: Observed;
  /** What is said of this event, at once or later. */
  readonly said: FeedbackType | undefined;
  readonly learner: Learner;
}

/** Runs the product's own learner over a stream, and gives each event with the learner after it. */
export function* simulate(
  stream: readonly Case[],
  settings: Partial<LearningSettings & Settings>,
  habits: Habits,
  [draw, chance]: readonly [audits: () => number, people: () => number],
): Generator<Step> {
  const calibration = setByHand({ ...newCalibration(1, 'default', 0), ...settings }, settings);
  const memory = calibration.strategy === 'evidence' ? startMemory(undefined) : undefined;
  let learner: Learner = { calibration, memory };
  const due: { at: number; event: Observed; said: FeedbackType }[] = [];
  const { late = 0, batch = 1 } = habits;

  for (const [i, { score, threat }] of stream.entries()) {
    const attention = habits.attention?.(i, score, learner.calibration.medium_threshold) ?? 1;
    const { level, review, stamp, learner: judged } = judge(learner, score, draw());
    learner = judged;
    const [event, alert] = [{ score, level, review, stamp, occurred_at: 0 }, isAlert(level)];

    const isWrong = (alert || threat || review) && chance() < (habits.wrong ?? 0);
    const verdict = threat !== isWrong;
    const { falseAlarms, misses, trueAlerts, trueQuiet } = habits;
    const rate = alert ? (verdict ? trueAlerts : falseAlarms) : verdict ? misses : trueQuiet;
    const isSent = review || (rate !== undefined && chance() < rate * attention);
    const said = isSent ? truthAbout({ alert, threat: verdict }) : undefined;
    if (said) due.push({ at: Math.ceil((i + 1) / batch) * batch - 1 + late, event, said });

    for (let report = due[0]; report?.at === i; report = due[0]) {
      ({ learner } = learn(learner, report.event, { feedback_type: report.said }));
      due.shift();
    }
    yield { alert, threat, review, event, said, learner };
  }
}

export interface Run {
  /** False alarms + `miss_cost` × misses. */
  readonly cost: number;
  readonly learner: Learner;
  /** As the store would hold them once every report is in. */
  readonly tallies: PointTally[];
}

export function runOf(steps: Iterable<Step>): Run {
  let [cost, last] = [0, undefined as Learner | undefined];
  const tallies = new Map<string, { -readonly [Field in keyof PointTally]: PointTally[Field] }>();
  for (const { alert, threat, review, event, said, learner } of steps) {
    if (alert !== threat) cost += alert ? 1 : learner.calibration.miss_cost;
    last = learner;
    const [point, level] = [Math.floor(event.score), event.level];
    const counts = countsOf(said && (said === 'correct') === alert, review, 1);
    const tally = tallies.get(level + point);
    if (tally === undefined) tallies.set(level + point, { point, level, ...counts });
    else if (said === undefined) tally.events += 1;
    else
      for (const [name, count] of Object.entries(counts))
        tally[name as keyof typeof counts] += count;
  }
  return { cost, learner: last as Learner, tallies: [...tallies.values()] };
}

/** The best fixed alert line in hindsight, and its cost, found by trying every one. */
export function bestLine(
  stream: readonly Case[],
  missCost: number,
): { line: number; cost: number } {
  const changes = new Float64Array(POINTS);
  for (const { score, threat } of stream)
    (changes[Math.floor(score)] as number) += threat ? missCost : -1;
  let cost = stream.filter(({ threat }) => !threat).length;
  let best = { line: 0, cost };
  for (let line = 1; line < POINTS; line++) {
    cost += changes[line - 1] as number;
    if (cost < best.cost) best = { line, cost };
  }
  return best;
}
