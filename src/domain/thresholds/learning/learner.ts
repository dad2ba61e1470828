import { type Calibration, counted } from '../calibration.ts';
import {
  forget,
  type Memory,
  type Observed,
  presume,
  remember,
  type Verdict,
} from '../evidence/memory.ts';
import { steer } from '../evidence/targets.ts';
import { type FeedbackType, isThreat, type Report } from '../feedback.ts';
import type { Move } from '../move.ts';
import { isAlert, type Level, levelOf, publish } from '../thresholds.ts';
import { decay } from './decay.ts';

/** All that learning reads and changes. Only the evidence strategy has a memory. */
export interface Learner {
  readonly calibration: Calibration;
  readonly memory: Memory | undefined;
}

export interface Judgement {
  readonly learner: Learner;
  readonly level: Level;
  readonly review: boolean;
  readonly stamp: number | null;
}

/** Gives a new event its level. `draw` is uniform in [0, 1), and picks quiet events for audit. */
export function judge(learner: Learner, score: number, draw: number): Judgement {
  const { calibration } = learner;
  const level = levelOf(calibration, score);
  const review = !isAlert(level) && draw < calibration.audit_rate;
  if (learner.memory === undefined) return { learner, level, review, stamp: null };
  const { memory, stamp } = presume(learner.memory, calibration.unreviewed, score, level);
  return { learner: { calibration, memory }, level, review, stamp };
}

export interface Lesson extends Verdict {
  readonly learner: Learner;
  readonly reason: string;
}

/** Counts a feedback on an event, and moves the thresholds as the strategy says. */
export function learn(learner: Learner, event: Observed, report: Report): Lesson {
  const threat = isThreat(report, event.level);
  const remembered =
    learner.memory && remember(learner.memory, learner.calibration.unreviewed, event, threat);
  const { exact, reason } = moveOf(learner.calibration, remembered?.memory, report);
  const { low_threshold, medium_threshold, high_threshold } = publish(exact);
  const calibration = {
    ...counted(learner.calibration, report.type, 1),
    low_threshold,
    medium_threshold,
    high_threshold,
    exact,
  };
  const assumption =
    report.type === 'wrong_severity' && report.assumed
      ? `; the expected level was assumed to be ${report.expected}, across the nearer edge`
      : '';
  return {
    learner: { calibration, memory: remembered?.memory },
    reason: reason + assumption,
    threat,
    stamp: remembered?.stamp ?? null,
  };
}

/** Takes a withdrawn feedback out of the counts and the evidence. The move that it made stays. */
export function unlearn(
  { calibration, memory }: Learner,
  event: Observed,
  feedback: Verdict & { readonly type: FeedbackType },
): Learner {
  return {
    calibration: counted(calibration, feedback.type, -1),
    memory: memory && forget(memory, calibration.unreviewed, event, feedback),
  };
}

function moveOf(calibration: Calibration, memory: Memory | undefined, report: Report): Move {
  if (calibration.strategy === 'decay') return decay(calibration, report);
  if (calibration.strategy === 'evidence' && memory) return steer(memory, calibration);
  return { exact: calibration.exact, reason: 'The strategy is off, so nothing moves' };
}
