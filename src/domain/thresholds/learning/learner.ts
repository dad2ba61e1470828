import { clamp } from '../../shared/cuts.ts';
import { type Calibration, counted, movedTo } from '../calibration.ts';
import { forget, type Memory, type Observed, type Verdict } from '../evidence/memory.ts';
import { steer, watch } from '../evidence/steer.ts';
import { type FeedbackType, isThreat, type Report, reportOf, type Said } from '../feedback.ts';
import { inOrder, type Move, snap } from '../move.ts';
import { type Cuts, isAlert, type Level, levelOf, mapCuts } from '../thresholds.ts';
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
  const { memory, exact } = watch(learner.memory, calibration, score, level);
  const after = exact === calibration.exact ? calibration : movedTo(calibration, exact);
  return { learner: { calibration: after, memory }, level, review, stamp: memory.clock };
}

export interface Lesson extends Verdict {
  readonly learner: Learner;
  readonly reason: string;
  /** How far the event has now moved each threshold. */
  readonly move: Cuts;
}

/**
 * Counts a feedback on an event, and moves the thresholds as the strategy says. An event moves them
 * once, so the `earlier` move of a feedback that was withdrawn is taken back first.
 */
export function learn(learner: Learner, event: Observed, said: Said, earlier?: Cuts): Lesson {
  const isStill = learner.calibration.strategy === 'off' || learner.calibration.decay_factor === 0;
  const isReplaced = earlier !== undefined && !isStill;
  const start = isReplaced ? takeBack(learner.calibration, earlier) : learner.calibration;
  const report = reportOf(start, said.feedback_type, event.score, said);
  const threat = isThreat(report, event.level);
  const steered = learner.memory && steer(learner.memory, start, event, threat);
  const moved = steered ?? moveOf(start, report, event.level);

  let { reason } = moved;
  if (report.type === 'wrong_severity' && report.assumed) {
    reason += `; the expected level was assumed to be ${report.expected}, across the nearer edge`;
  }
  if (isReplaced) reason += "; the move of the event's earlier feedback is taken back";
  const move = mapCuts((i) => snap(moved.exact[i] - start.exact[i]));
  return {
    learner: {
      calibration: movedTo(counted(start, report.type, 1), moved.exact),
      memory: steered?.memory,
    },
    reason,
    threat,
    stamp: steered?.stamp ?? null,
    move: (isStill && earlier) || move,
  };
}

/** Takes a withdrawn feedback out of the counts and the evidence, and takes back `move` if given. */
export function unlearn(
  { calibration, memory }: Learner,
  event: Observed,
  feedback: Verdict & { readonly type: FeedbackType },
  move?: Cuts,
): Learner {
  return {
    calibration: counted(move ? takeBack(calibration, move) : calibration, feedback.type, -1),
    memory: memory && forget(memory, event, feedback),
  };
}

function moveOf(calibration: Calibration, report: Report, level: Level): Move {
  if (calibration.strategy === 'decay') return decay(calibration, report, level);
  return { exact: calibration.exact, reason: 'The strategy is off, so nothing moves' };
}

/** Later moves stay. Together they may have used up `max_drift`, which still holds under decay. */
function takeBack(calibration: Calibration, move: Cuts): Calibration {
  const { exact, anchors, strategy, max_drift } = calibration;
  const drift = strategy === 'decay' ? max_drift : Number.POSITIVE_INFINITY;
  const back = mapCuts((i) => {
    const [least, most] = [
      Math.min(anchors[i] - drift, exact[i]),
      Math.max(anchors[i] + drift, exact[i]),
    ];
    return snap(clamp(exact[i] - move[i], least, most));
  });
  return movedTo(calibration, inOrder(back));
}
