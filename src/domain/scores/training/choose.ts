import { invalid } from '../../shared/refusal.ts';
import { type Method, PROBABILITY_METHODS } from '../calibrators/fit.ts';
import { type Ranking, rank } from '../datasets/ranking.ts';
import { type Figures, figuresOf, readingOf, readingOfMethod } from '../evaluations/figures.ts';
import { contradictsBaseRate, isBetaLikelier } from './misfit.ts';
import { type HeldOut, simplestOfTheBest } from './validate.ts';

export const VALIDATION_NEEDS = { rows: 20, ofEachClass: 5 };

export interface Validation {
  readonly before: Figures | null;
  readonly after: Figures | null;
  /** The Brier score of each method that `auto` tried. */
  readonly candidates?: Readonly<Record<string, number>>;
}

export function meets(
  { totals }: Ranking,
  needs: typeof VALIDATION_NEEDS,
  needsLabels = true,
): boolean {
  const fewer = Math.min(totals.negatives, totals.positives);
  return totals.rows >= needs.rows && (!needsLabels || fewer >= needs.ofEachClass);
}

/** Settles the method, and says how it does on rows that it was not fitted on. */
export function choose(
  recipe: { readonly method: Method | 'auto'; readonly scale?: number },
  ranking: Ranking,
  holdOut: (methods: readonly Method[]) => HeldOut,
): { method: Method; validation: Validation; warnings: string[] } {
  const raw = readingOf(ranking, recipe.scale);
  const needsUnit = (method: string): boolean => method === 'identity' || method === 'beta';
  if (needsUnit(recipe.method) && raw.scale === undefined) {
    throw invalid('method', `${recipe.method} needs probabilities, but ${raw.reason}`);
  }
  const methods =
    recipe.method === 'auto'
      ? PROBABILITY_METHODS.filter((one) => raw.scale || !needsUnit(one))
      : [recipe.method];
  const heldOut = meets(ranking, VALIDATION_NEEDS) ? holdOut(methods) : undefined;
  const simplest = methods[heldOut ? simplestOfTheBest(heldOut) : 0] as Method;
  const misfit = raw.scale === undefined ? undefined : misfitOf(simplest, ranking, raw.scale);
  const method = misfit && recipe.method === 'auto' ? 'beta' : simplest;
  const doubts = misfit && method === simplest ? [`${misfit}; use beta, or auto`] : [];
  if (heldOut === undefined) {
    const { rows, ofEachClass } = VALIDATION_NEEDS;
    const warning = `Too few rows to validate the fit: that takes ${rows}, with ${ofEachClass} of each class`;
    return { method, validation: { before: null, after: null }, warnings: [warning, ...doubts] };
  }

  const before = figuresOf(ranking, raw);
  const after = figuresOf(
    rank(heldOut.values[methods.indexOf(method)] as Float64Array, heldOut.labels),
    readingOfMethod(method),
  );
  const candidates = methods.map((name, i) => [name, meanSquaredError(heldOut, i)]);
  const isWorse = (after.figures.brier ?? 0) > (before.figures.brier ?? 1) + 1e-12;
  return {
    method,
    validation: {
      before: before.figures,
      after: after.figures,
      ...(recipe.method === 'auto' && { candidates: Object.fromEntries(candidates) }),
    },
    warnings: [
      ...doubts,
      ...before.warnings.map((warning) => `Before: ${warning}`),
      ...after.warnings.map((warning) => `After: ${warning}`),
      ...(isWorse ? ['Out of fold, the Brier score is worse than that of the raw scores'] : []),
    ],
  };
}

function misfitOf(method: Method, ranking: Ranking, scale: number): string | undefined {
  if (method === 'identity' && contradictsBaseRate(ranking, scale)) {
    return 'The mean score contradicts the share of positives';
  }
  if (method === 'platt' && isBetaLikelier(ranking, scale)) {
    return 'platt fits these scores poorly, since it cannot keep those near 0 or near 1 apart';
  }
  return undefined;
}

function meanSquaredError({ labels, values }: HeldOut, method: number): number {
  const column = values[method] as Float64Array;
  const errors = labels.reduce(
    (sum, label, row) => sum + ((column[row] as number) - label) ** 2,
    0,
  );
  return errors / labels.length;
}
