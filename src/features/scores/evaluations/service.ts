import { segmentColumnsOf } from '../../../domain/scores/calibrators/model.ts';
import { splitOf } from '../../../domain/scores/datasets/holdout.ts';
import type { PackedTable } from '../../../domain/scores/datasets/packing.ts';
import { lookUp } from '../../../domain/scores/datasets/select.ts';
import type { Goal } from '../../../domain/scores/evaluations/choose.ts';
import type { Evaluation, Question } from '../../../domain/scores/evaluations/evaluate.ts';
import { fold } from '../../../domain/shared/names.ts';
import { invalid } from '../../../domain/shared/refusal.ts';
import type { Context, Requester } from '../../shared/context.ts';
import { type CalibratorCache, fittedRowsWarnings } from '../calibrators/calibrator-cache.ts';
import { columnLoader, findDataset, needsOf } from '../datasets/access.ts';
import { DEFAULT_CONFIDENCE, type EvaluationInput, type ThresholdInput } from './schemas.ts';

export type EvaluationService = ReturnType<typeof createEvaluationService>;

type Load = () => Promise<{ table: PackedTable; question: Question }>;

export function createEvaluationService(
  { store, jobs }: Context,
  calibratorCache: CalibratorCache,
) {
  /** Finds what a request names, has `answer` work on it, and adds the doubts that only we know. */
  async function ask<Answer extends Evaluation>(
    input: EvaluationInput | ThresholdInput,
    answer: (load: Load) => Promise<Answer>,
  ): Promise<Answer> {
    const { where, segment_by, scale } = input;
    const dataset = await findDataset(store, input.dataset);
    const calibrator =
      input.calibrator === undefined ? undefined : await calibratorCache.get(input.calibrator);
    const fittedOn = calibrator?.content.recipe.score ?? 'score';
    const score = input.score ?? (lookUp(dataset.columns, fittedOn) ? fittedOn : 'score');
    const question = {
      score,
      where,
      ...splitOf(input, 'test', calibrator?.content.recipe.holdout),
      segment_by,
      scale,
      model: calibrator?.model,
      range: calibrator?.content.range,
    };
    const optional = segmentColumnsOf(question.model);
    const load = columnLoader(store, dataset, { required: needsOf(question), optional });

    const result = await answer(async () => ({ table: await load(), question }));
    const doubts = calibrator ? fittedRowsWarnings(calibrator, dataset, question) : [];
    if (calibrator && fold(score) !== fold(fittedOn) && lookUp(dataset.columns, fittedOn)) {
      doubts.push(`The calibrator was fitted on the column ${fittedOn}, not ${score}`);
    }
    if (calibrator && scale !== undefined)
      doubts.push('scale is ignored, as the calibrator sets it');
    for (const name of optional.filter((one) => !lookUp(dataset.columns, one))) {
      doubts.push(`The dataset has no column ${name}, so the calibrator uses its pooled fit`);
    }
    return { ...result, warnings: [...doubts, ...result.warnings] };
  }

  return {
    evaluate: ({ signal }: Requester, input: EvaluationInput) =>
      ask(input, (load) =>
        jobs.admit(signal, (run) =>
          run('evaluate', async () => ({ ...(await load()), threshold: input.threshold })),
        ),
      ),

    chooseThreshold({ signal }: Requester, input: ThresholdInput) {
      const goal = goalOf(input);
      return ask(input, (load) =>
        jobs.admit(signal, (run) =>
          run('chooseThreshold', async () => ({ ...(await load()), goal })),
        ),
      );
    },
  };
}

const GOALS = ['max_false_positive_rate', 'max_false_negative_rate', 'miss_cost'] as const;

function goalOf(input: ThresholdInput): Goal {
  const [goal, second] = GOALS.filter((name) => input[name] !== undefined);
  if (goal === undefined)
    throw invalid(GOALS[0], `is required, or else ${GOALS[1]} or ${GOALS[2]}`);
  if (second) throw invalid(second, `cannot be given together with ${goal}`);
  const value = input[goal] as number;
  if (goal === 'miss_cost') return { missCost: value };
  const of = goal === 'max_false_positive_rate' ? 'negatives' : 'positives';
  return { of, rate: value, confidence: input.confidence ?? DEFAULT_CONFIDENCE };
}
