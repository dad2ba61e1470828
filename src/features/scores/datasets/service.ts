import { invalid } from '../../../domain/shared/refusal.ts';
import { formatTime } from '../../../domain/shared/time.ts';
import { MAX_UPLOAD_BYTES } from '../../../ingest/limits.ts';
import { type Incoming, type Spool, withSpool } from '../../../ingest/spool.ts';
import type { TableOptions } from '../../../ingest/tables/limits.ts';
import type { Run } from '../../../jobs/jobs.ts';
import type { Upload } from '../../../jobs/read-dataset.ts';
import { readUpload } from '../../../jobs/read-upload.ts';
import type { DatasetRecord } from '../../../store/store.ts';
import type { Context, Requester } from '../../shared/context.ts';
import { type PageQuery, pageOf } from '../../shared/paging.ts';
import { DATASETS } from '../../shared/scopes.ts';
import { selectionOf } from '../../shared/selection.ts';
import { subjectOf } from '../../shared/subject.ts';
import { eventSourceIn, ONLY_REVIEWED, readEvents } from './from-events.ts';
import type { DatasetView } from './schemas.ts';
import { noDataset, purge, recordOf, refuseIfTaken, saveDataset } from './storage.ts';

export type DatasetService = ReturnType<typeof createDatasetService>;

export function createDatasetService(context: Context) {
  const { store, jobs, log } = context;

  async function read(
    run: Run,
    spool: Spool,
    options: TableOptions,
    signal: AbortSignal,
  ): Promise<Upload> {
    const source = await eventSourceIn(spool);
    if (source === undefined) return readUpload(run, spool.fd, options, signal);
    const filter = { ...selectionOf(await subjectOf(store, source), source), has_feedback: true };
    const none = invalid('from_events', 'finds no event that has an outcome');
    const upload = await readEvents(store, run, filter, { none });
    return { ...upload, warnings: [ONLY_REVIEWED, ...upload.warnings] };
  }

  return {
    async create(
      { actor, signal }: Requester,
      name: string,
      { bytes, options }: Incoming<TableOptions>,
      isDryRun = false,
    ): Promise<DatasetView> {
      if (!isDryRun) await refuseIfTaken(store.read.datasets, name);
      return jobs.admit(signal, async (run) => {
        const upload = await withSpool(bytes, MAX_UPLOAD_BYTES, (spool) =>
          read(run, spool, options(), signal),
        );
        // A form's fields may ask for a dry run too, and are known only now.
        if (options().dry_run) {
          const view = datasetView({ ...recordOf(upload), name, created_at: context.now() });
          return { ...view, dry_run: true, preview: upload.preview };
        }
        const dataset = await saveDataset(context, name, upload, signal);
        log.info({ dataset: name, rows: dataset.rows, actor }, 'Dataset stored');
        return datasetView(dataset);
      });
    },

    async get(name: string) {
      const dataset = await store.read.datasets.findProfiled(name);
      if (dataset === undefined) throw noDataset(name);
      return { ...datasetView(dataset), profiles: [...dataset.profiles] };
    },

    list: (query: PageQuery) =>
      pageOf(query, {
        read: store.read.datasets.list,
        sortKey: [({ id }) => id],
        view: datasetView,
      }),

    async remove(actor: string, name: string) {
      const id = await store.write(async (tx) => {
        const dataset = await tx.datasets.find(name);
        if (dataset === undefined) throw noDataset(name);
        await tx.datasets.rename(dataset.id, null);
        return dataset.id;
      }, DATASETS);
      log.info({ dataset: name, actor }, 'Dataset removed');
      await purge(context, id);
    },
  };
}

function datasetView(dataset: Omit<DatasetRecord, 'id'>): DatasetView {
  return {
    name: dataset.name ?? '',
    rows: dataset.rows,
    positives: dataset.positives,
    label: dataset.label,
    columns: dataset.columns.map(({ name }) => name),
    warnings: [...dataset.warnings],
    created_at: formatTime(dataset.created_at),
  };
}
