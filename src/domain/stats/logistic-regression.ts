import { logistic } from './logistic.ts';
import { sumOf } from './sum.ts';

/** Some trials with the same features, of which `successes` succeeded. */
export interface Binomial {
  readonly features: readonly number[];
  readonly trials: number;
  readonly successes: number;
}

export interface Regression {
  readonly weights: readonly number[];
  /** The negative log-likelihood, in nats. */
  readonly loss: number;
}

const MAX_PASSES = 100;
/** Keeps a step finite where two features say the same. */
const RIDGE = 1e-10;

/** Maximum likelihood by Newton's method, halving any step that does not lower the loss. */
export function logisticRegression(rows: readonly Binomial[]): Regression {
  const weights = rows[0]?.features.map(() => 0) ?? [];
  let best = { weights, loss: lossOf(rows, weights) };
  let step = newtonStep(rows, weights);
  for (let pass = 0, length = 1; pass < MAX_PASSES && length > 1e-10; pass++) {
    const next = best.weights.map((weight, i) => weight + length * (step[i] as number));
    const loss = lossOf(rows, next);
    if (Math.abs(best.loss - loss) <= 1e-13 * loss) return { weights: next, loss };
    if (loss < best.loss)
      [best, step, length] = [{ weights: next, loss }, newtonStep(rows, next), 1];
    else length /= 2;
  }
  return best;
}

function logitOf({ features }: Binomial, weights: readonly number[]): number {
  return features.reduce((total, feature, i) => total + feature * (weights[i] as number), 0);
}

function lossOf(rows: readonly Binomial[], weights: readonly number[]): number {
  return sumOf(rows, (row) => {
    const logit = logitOf(row, weights);
    return (
      row.trials * (Math.max(logit, 0) + Math.log1p(Math.exp(-Math.abs(logit)))) -
      row.successes * logit
    );
  });
}

function newtonStep(rows: readonly Binomial[], weights: readonly number[]): number[] {
  const chances = rows.map((row) => logistic(logitOf(row, weights)));
  const total = (term: (row: Binomial, chance: number) => number): number =>
    rows.reduce((sum, row, i) => sum + term(row, chances[i] as number), 0);
  const x = (row: Binomial, i: number): number => row.features[i] as number;
  return solve(
    weights.map((_, i) => [
      ...weights.map(
        (_, j) =>
          total((row, p) => row.trials * p * (1 - p) * x(row, i) * x(row, j)) *
          (i === j ? 1 + RIDGE : 1),
      ),
      total((row, p) => (row.successes - row.trials * p) * x(row, i)),
    ]),
  );
}

/** Gauss–Jordan elimination. Each equation ends with its right side; a positive definite one needs no pivoting. */
function solve(equations: number[][]): number[] {
  let left = equations;
  for (const i of equations.keys()) {
    const row = left[i] as number[];
    const unit = row.map((value) => (row[i] ? value / row[i] : 0));
    left = left.map((other, j) =>
      i === j ? unit : other.map((value, k) => value - (other[i] as number) * (unit[k] as number)),
    );
  }
  return left.map((row) => row.at(-1) as number);
}
