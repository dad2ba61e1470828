import { type Rate, share, wilson } from '../../stats/wilson.ts';
import { eachScore, type Ranking } from '../datasets/ranking.ts';

export interface Confusion {
  readonly threshold: number;
  readonly tp: number;
  readonly fp: number;
  readonly tn: number;
  readonly fn: number;
  readonly false_positive_rate: Rate | null;
  readonly false_negative_rate: Rate | null;
  readonly precision: Rate | null;
  readonly recall: Rate | null;
  readonly accuracy: Rate | null;
}

/** A score at or above the threshold is called positive. */
export function confusionOf(ranking: Ranking, threshold: number): Confusion {
  let [tp, fp] = [0, 0];
  eachScore(ranking, (score, negatives, positives) => {
    if (score < threshold) return;
    fp += negatives;
    tp += positives;
  });
  const { negatives, positives, rows } = ranking.totals;
  const [tn, fn] = [negatives - fp, positives - tp];
  return {
    threshold,
    tp,
    fp,
    tn,
    fn,
    false_positive_rate: wilson(fp, negatives),
    false_negative_rate: wilson(fn, positives),
    precision: wilson(tp, tp + fp),
    recall: wilson(tp, positives),
    accuracy: wilson(tp + tn, rows),
  };
}

export interface CurvePoint {
  readonly threshold: number;
  readonly false_positive_rate: number | null;
  readonly false_negative_rate: number | null;
  readonly precision: number;
}

/**
 * Every distinct score as a threshold or, where there are more than `points`, about that many at
 * equal steps along the ROC curve, so that a rare class is followed as closely as a common one.
 */
export function curveOf(ranking: Ranking, points: number): CurvePoint[] {
  const { scores, totals } = ranking;
  const stride = scores.length > points ? 2 / points : 0;
  const curve: CurvePoint[] = [];
  const below = { negatives: 0, positives: 0, due: 0 };
  eachScore(ranking, (threshold, negatives, positives) => {
    const travelled =
      below.negatives / (totals.negatives || 1) + below.positives / (totals.positives || 1);
    if (travelled >= below.due || threshold === scores[scores.length - 1]) {
      const [fp, tp] = [totals.negatives - below.negatives, totals.positives - below.positives];
      curve.push({
        threshold,
        false_positive_rate: share(fp, totals.negatives),
        false_negative_rate: share(below.positives, totals.positives),
        precision: tp / (tp + fp),
      });
      below.due = travelled + stride;
    }
    below.negatives += negatives;
    below.positives += positives;
  });
  return curve;
}
