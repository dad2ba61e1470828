import type { Model } from '../../domain/scores/calibrators/model.ts';
import type { Layout } from '../../domain/scores/datasets/packing.ts';
import type { Profile } from '../../domain/scores/datasets/profile.ts';
import type { Recipe, Trained } from '../../domain/scores/training/train.ts';

/** A column, with its place among the dataset's bytes. The labels come first, one byte a row. */
export interface StoredColumn extends Layout {
  readonly offset: number;
  readonly size: number;
  /** Of the column's values in each class: equal digests mean the same rows. */
  readonly digest: string;
}

export interface DatasetRecord {
  readonly id: number;
  /** Null while its bytes are being written or removed. */
  readonly name: string | null;
  readonly rows: number;
  readonly positives: number;
  readonly label: string | null;
  readonly columns: readonly StoredColumn[];
  readonly warnings: readonly string[];
  readonly created_at: number;
}

export interface ProfiledDataset extends DatasetRecord {
  readonly profiles: readonly Profile[];
}

/** A name that has numbered versions, from 1. */
export interface CatalogEntry {
  readonly id: number;
  readonly name: string;
  readonly latest: number;
  /** The version in force. */
  readonly active: number | null;
  /** How often `active` has changed. */
  readonly changes: number;
}

/** One version. It never changes. */
export interface Edition<Content> {
  readonly name: string;
  readonly version: number;
  readonly content: Content;
  readonly actor: string;
  readonly created_at: number;
}

export interface CalibratorContent extends Omit<Trained, 'model'> {
  readonly recipe: Recipe;
  readonly method: Model['pooled']['method'];
  readonly dataset: string;
  readonly digest: string;
  readonly model_version: string | null;
  readonly bands: number | null;
}
