import { type Calibration, counted } from './calibration.ts';
import { decay } from './decay.ts';
import type { Report } from './feedback.ts';
import type { Move } from './move.ts';
import { publish } from './thresholds.ts';

export interface Lesson {
  readonly calibration: Calibration;
  readonly reason: string;
}

/** Counts a feedback, and moves the thresholds as the calibration's strategy says. */
export function learn(calibration: Calibration, report: Report): Lesson {
  const { exact, reason } = moveOf(calibration, report);
  const { low_threshold, medium_threshold, high_threshold } = publish(exact);
  const assumption =
    report.type === 'wrong_severity' && report.assumed
      ? `; the expected level was assumed to be ${report.expected}, across the nearer edge`
      : '';
  return {
    calibration: {
      ...counted(calibration, report.type, 1),
      low_threshold,
      medium_threshold,
      high_threshold,
      exact,
    },
    reason: reason + assumption,
  };
}

function moveOf(calibration: Calibration, report: Report): Move {
  switch (calibration.strategy) {
    case 'decay':
      return decay(calibration, report);
    case 'off':
      return { exact: calibration.exact, reason: 'The strategy is off, so nothing moves' };
  }
}
