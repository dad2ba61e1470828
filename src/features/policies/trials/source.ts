import {
  ATTEMPT_COLUMN,
  columnOfInput,
  contextColumnsOf,
} from '../../../domain/policies/replay.ts';
import { splitOf } from '../../../domain/scores/datasets/holdout.ts';
import { lookUp } from '../../../domain/scores/datasets/select.ts';
import { invalid } from '../../../domain/shared/refusal.ts';
import { quoteAll } from '../../../domain/shared/wording.ts';
import type { Store } from '../../../store/store.ts';
import { fittedRowsWarnings } from '../../scores/calibrators/calibrator-cache.ts';
import { columnLoader, findDataset, needsOf } from '../../scores/datasets/access.ts';
import type { Draft } from '../definitions/policy-cache.ts';
import type { Source } from './schemas.ts';

/** Finds the columns of a dataset that some versions read, and says what to doubt about them. */
export async function openSource<Given extends Source & { readonly segment_by?: string }>(
  store: Store,
  source: Given,
  drafts: readonly Draft[],
) {
  const dataset = await findDataset(store, source.dataset);
  const inputs = drafts.flatMap(({ plan, calibrators }) =>
    plan.policy.inputs.map((input, i) => ({
      ...input,
      column: columnOfInput(input, source),
      calibrator: calibrators[i],
    })),
  );
  const stray = Object.keys(source.columns ?? {}).find(
    (name) => !inputs.some((one) => one.name === name),
  );
  if (stray !== undefined) throw invalid(`columns.${stray}`, 'is not an input of the policy');

  const context = [...new Set(drafts.flatMap(({ plan }) => contextColumnsOf(plan)))];
  const used = inputs.filter(({ weight }) => weight > 0);
  const load = columnLoader(store, dataset, {
    required: [...needsOf(source), ...used.map(({ column }) => [column, 'dataset'] as const)],
    optional: [...context, ATTEMPT_COLUMN],
  });

  const usual = used.find(({ calibrator }) => calibrator?.content.recipe.holdout)?.calibrator;
  const rows = { ...source, ...splitOf(source, 'test', usual?.content.recipe.holdout) };
  const absent = context.filter((name) => !lookUp(dataset.columns, name));
  const warnings = used.flatMap(({ calibrator, column }) =>
    calibrator ? fittedRowsWarnings(calibrator, dataset, { ...rows, score: column }) : [],
  );
  if (absent.length > 0) {
    warnings.push(`The policy also reads ${quoteAll(absent)}, which ${source.dataset} lacks`);
  }
  return { load, rows, warnings: [...new Set(warnings)] };
}
