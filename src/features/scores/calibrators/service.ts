import { curveOfFit, givesProbability } from '../../../domain/scores/calibrators/fit.ts';
import { quantileBand } from '../../../domain/scores/calibrators/quantile.ts';
import { findColumn } from '../../../domain/scores/datasets/select.ts';
import { invalid } from '../../../domain/shared/refusal.ts';
import { segmentOf } from '../../../domain/shared/segment.ts';
import { formatTime } from '../../../domain/shared/time.ts';
import type { CalibratorContent, Edition } from '../../../store/store.ts';
import { addEdition, referenceOf } from '../../shared/catalog.ts';
import { type Context, type Requester, write } from '../../shared/context.ts';
import { type PageQuery, pageOf } from '../../shared/paging.ts';
import { columnLoader, findDataset, needsOf } from '../datasets/access.ts';
import type { CalibratorCache } from './calibrator-cache.ts';
import {
  type ApplyInput,
  type CalibratorInput,
  type CalibratorView,
  DEFAULT_BANDS,
} from './schemas.ts';

export type CalibratorService = ReturnType<typeof createCalibratorService>;

export function createCalibratorService(context: Context, calibratorCache: CalibratorCache) {
  const { store, jobs, log } = context;
  const { calibrators } = store.read;
  return {
    async fit({ actor, signal }: Requester, input: CalibratorInput) {
      const { name, score = 'score', method = 'auto', where, segment_by, scale } = input;
      if (input.bands !== undefined && method !== 'quantile') {
        throw invalid('bands', 'is for the method quantile only');
      }
      const recipe = { score, method, where, segment_by, scale };
      const dataset = await findDataset(store, input.dataset);
      const load = columnLoader(store, dataset, { required: needsOf(recipe), optional: [] });
      const { model, ...trained } = await jobs.admit(signal, (run) =>
        run('train', async () => ({ table: await load(), recipe })),
      );

      const content: CalibratorContent = {
        ...trained,
        recipe,
        method: model.pooled.method,
        dataset: input.dataset,
        digest: findColumn(dataset.columns, score, 'score').digest,
        model_version: input.model_version?.toString() ?? null,
        bands: method === 'quantile' ? (input.bands ?? DEFAULT_BANDS) : null,
      };
      const { edition } = await write(context, actor, (work) =>
        addEdition(work, work.tx.calibrators, name, content, model),
      );
      log.info({ calibrator: referenceOf(edition), actor }, 'Calibrator fitted');
      return calibratorView(edition);
    },

    async get(reference: string) {
      const calibrator = await calibratorCache.get(reference);
      const curve = curveOfFit(calibrator.model.pooled, calibrator.content.range);
      return { ...calibratorView(calibrator), curve };
    },

    list: (query: PageQuery) =>
      pageOf(query, {
        read: calibrators.list,
        sortKey: [({ entry }) => entry.id],
        view: ({ edition }) => calibratorView(edition),
      }),

    async versions(name: string, query: PageQuery) {
      await calibratorCache.get(name);
      return pageOf(query, {
        read: (page) => calibrators.editions(name, page),
        sortKey: [({ version }) => version],
        view: calibratorView,
      });
    },

    async apply(reference: string, { scores, segment }: ApplyInput) {
      const { calibrate, content, reference: calibrator } = await calibratorCache.get(reference);
      const given = typeof segment === 'object' ? segmentOf({ segment }) : segment?.toString();
      const values = scores.map((score) => calibrate(score, given));
      const { bands } = content;
      if (bands === null) return { calibrator, values };
      return { calibrator, values, bands: values.map((value) => quantileBand(value, bands)) };
    },
  };
}

function calibratorView(edition: Edition<CalibratorContent>): CalibratorView {
  const { name, version, content, actor } = edition;
  const { recipe, method } = content;
  return {
    name,
    version,
    method,
    probability: givesProbability(method),
    dataset: content.dataset,
    score: recipe.score,
    where: recipe.where ?? {},
    rows: content.rows,
    positives: content.positives,
    bands: content.bands,
    model_version: content.model_version,
    segment_by: recipe.segment_by ?? null,
    segments: content.segments,
    validation: content.validation,
    warnings: content.warnings,
    actor,
    created_at: formatTime(edition.created_at),
  };
}
