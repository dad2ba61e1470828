import type { PackedTable } from '../../../domain/scores/datasets/packing.ts';
import type { Choice } from '../../../domain/scores/datasets/sample.ts';
import { findColumn, lookUp } from '../../../domain/scores/datasets/select.ts';
import type { DatasetRecord, Store, StoredColumn } from '../../../store/store.ts';
import { loadColumns, noDataset } from './storage.ts';

/** How other features get at a dataset's columns. */

export async function findDataset(store: Store, name: string): Promise<DatasetRecord> {
  const dataset = await store.read.datasets.find(name);
  if (dataset) return dataset;
  throw noDataset(name);
}

export interface Needs {
  /** The name of each column that must be there, with the request's field that asks for it. */
  readonly required: readonly (readonly [name: string, field: string])[];
  readonly optional: readonly string[];
}

export function needsOf(choice: Partial<Choice>): Needs['required'] {
  const named = (['score', 'segment_by'] as const).flatMap((field) => {
    const name = choice[field];
    return name === undefined ? [] : [[name, field] as const];
  });
  return [...named, ...Object.keys(choice.where ?? {}).map((name) => [name, 'where'] as const)];
}

/** Checks the names now, and returns how to load those columns when a thread is free for them. */
export function columnLoader(
  store: Store,
  dataset: DatasetRecord,
  { required, optional }: Needs,
): () => Promise<PackedTable> {
  const columns: StoredColumn[] = [
    ...required.map(([name, field]) => findColumn(dataset.columns, name, field)),
    ...optional.flatMap((name) => lookUp(dataset.columns, name) ?? []),
  ];
  return () => loadColumns(store, dataset, columns);
}
