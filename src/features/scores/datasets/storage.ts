import { setImmediate as nextTurn } from 'node:timers/promises';
import type { PackedColumn, PackedTable } from '../../../domain/scores/datasets/packing.ts';
import { Refusal } from '../../../domain/shared/refusal.ts';
import type { Upload } from '../../../jobs/read-dataset.ts';
import type { DatasetRecord, ProfiledDataset, Store, StoredColumn } from '../../../store/store.ts';
import type { Context } from '../../shared/context.ts';
import { DATASETS } from '../../shared/scopes.ts';

/**
 * A dataset's bytes are written and removed a little at a time, so that other writes go on. It has
 * no name meanwhile, and so is seen whole or not at all.
 */

/** Part of the stored format: a byte's chunk is found by dividing its offset by this. */
const CHUNK_BYTES = 2 ** 19;

/** Far longer than any dataset takes to write, so that another process's work is left alone. */
const ORPHAN_AGE_MS = 1_800_000;

export function noDataset(name: string | null): Refusal {
  return new Refusal('not_found', `There is no dataset ${name}; GET /api/datasets lists them`);
}

export async function refuseIfTaken(
  datasets: Pick<Store['read']['datasets'], 'find'>,
  name: string,
): Promise<void> {
  if (await datasets.find(name)) {
    throw new Refusal(
      'conflict',
      `The dataset ${name} exists; DELETE it first, or pick another name`,
    );
  }
}

export async function saveDataset(
  { store, now, log }: Context,
  name: string,
  upload: Upload,
  signal: AbortSignal,
): Promise<ProfiledDataset> {
  const { table } = upload;
  const dataset = await store.write(async (tx) => {
    const record = { ...recordOf(upload), id: await tx.datasets.nextId(), created_at: now() };
    await tx.datasets.add(record);
    return record;
  }, DATASETS);
  try {
    let part = 0;
    for (const chunk of chunksOf([table.labels, ...table.columns.map(({ bytes }) => bytes)])) {
      signal.throwIfAborted();
      await store.write((tx) => tx.datasets.addChunk(dataset.id, part, chunk), DATASETS);
      part += 1;
    }
    await store.write(async (tx) => {
      await refuseIfTaken(tx.datasets, name);
      if (!(await tx.datasets.rename(dataset.id, name))) throw new Error('The upload was swept');
    }, DATASETS);
    return { ...dataset, name };
  } catch (error) {
    await purge({ store, log }, dataset.id);
    throw error;
  }
}

export function recordOf({
  table,
  digests,
  ...facts
}: Upload): Omit<ProfiledDataset, 'id' | 'created_at'> {
  let end = table.labels.length;
  const columns = table.columns.map(({ bytes, ...layout }, i): StoredColumn => {
    end += bytes.length;
    return { ...layout, offset: end - bytes.length, size: bytes.length, digest: digests[i] ?? '' };
  });
  return { ...facts, name: null, rows: table.labels.length, label: table.labelName, columns };
}

/** Cuts pieces, laid end to end, into chunks. Each must be used before the next is asked for. */
function* chunksOf(pieces: readonly Uint8Array[]): Generator<Uint8Array> {
  const chunk = Buffer.alloc(CHUNK_BYTES);
  let filled = 0;
  for (let piece of pieces) {
    while (filled + piece.length >= CHUNK_BYTES) {
      chunk.set(piece.subarray(0, CHUNK_BYTES - filled), filled);
      piece = piece.subarray(CHUNK_BYTES - filled);
      filled = 0;
      yield chunk;
    }
    chunk.set(piece, filled);
    filled += piece.length;
  }
  if (filled > 0) yield chunk.subarray(0, filled);
}

export async function loadColumns(
  store: Store,
  dataset: DatasetRecord,
  wanted: readonly StoredColumn[],
): Promise<PackedTable> {
  async function load(offset: number, size: number): Promise<Uint8Array<ArrayBuffer>> {
    const bytes = new Uint8Array(size);
    for (let filled = 0; filled < size; await nextTurn()) {
      const start = offset + filled;
      const chunk = await store.read.datasets.chunk(dataset.id, Math.floor(start / CHUNK_BYTES));
      if (chunk === undefined) throw noDataset(dataset.name);
      const piece = chunk.subarray(start % CHUNK_BYTES, (start % CHUNK_BYTES) + size - filled);
      if (piece.length === 0) throw new Error(`The dataset ${dataset.name} is cut short`);
      bytes.set(piece, filled);
      filled += piece.length;
    }
    return bytes;
  }

  const columns: PackedColumn[] = [];
  for (const column of new Set(wanted)) {
    columns.push({ ...column, bytes: await load(column.offset, column.size) });
  }
  return { labelName: dataset.label, labels: await load(0, dataset.rows), columns };
}

/** Removes a nameless dataset. What a fault leaves of it is unseen, and `sweepOrphans` gets it. */
export async function purge({ store, log }: Pick<Context, 'store' | 'log'>, id: number) {
  try {
    while (!(await store.write((tx) => tx.datasets.shrink(id), DATASETS)));
  } catch (err) {
    log.error({ err, id }, "A dataset's space could not be freed yet");
  }
}

/** Frees what a crash left half written or half removed. */
export async function sweepOrphans(context: Context): Promise<void> {
  const ids = await context.store.read.datasets.nameless(context.now() - ORPHAN_AGE_MS);
  for (const id of ids) await purge(context, id);
}
