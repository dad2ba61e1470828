import type { Evaluation, Goal, Question } from '../../domain/evaluation/evaluate.ts';
import { invalid } from '../../domain/refusal.ts';
import type { PackedTable } from '../../domain/scores/packing.ts';
import { datasetWarnings, type Shelf, segmentColumns } from '../calibrators/shelf.ts';
import type { Context, Requester } from '../context.ts';
import { columnLoader, findDataset, needsOf } from '../datasets/access.ts';
import { DEFAULT_CONFIDENCE, type EvaluationInput, type ThresholdInput } from './schemas.ts';

export type EvaluationService = ReturnType<typeof createEvaluationService>;

type Load = () => Promise<{ table: PackedTable; question: Question }>;

export function createEvaluationService({ store, jobs }: Context, shelf: Shelf) {
  /** Finds what a request names, has `answer` work on it, and adds the doubts that only we know. */
  async function ask<Answer extends Evaluation>(
    input: EvaluationInput | ThresholdInput,
    answer: (load: Load) => Promise<Answer>,
  ): Promise<Answer> {
    const { score = 'score', where, segment_by, scale } = input;
    const dataset = await findDataset(store, input.dataset);
    const calibrator =
      input.calibrator === undefined ? undefined : await shelf.get(input.calibrator);
    const question = { score, where, segment_by, scale, model: calibrator?.model };
    const load = columnLoader(store, dataset, {
      required: needsOf(question),
      optional: calibrator ? segmentColumns(calibrator) : [],
    });

    const result = await answer(async () => ({ table: await load(), question }));
    const doubts = calibrator ? datasetWarnings(calibrator, dataset, { score, where }) : [];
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
