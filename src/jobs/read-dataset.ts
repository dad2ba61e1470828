import { hash } from 'node:crypto';
import { type PackedTable, pack } from '../domain/scores/datasets/packing.ts';
import { type Profile, profileOf } from '../domain/scores/datasets/profile.ts';
import { readDecoded } from '../ingest/binary/table.ts';
import { bytesOf } from '../ingest/spool.ts';
import type { TableOptions } from '../ingest/tables/limits.ts';
import { type ColumnPreview, previewOf } from '../ingest/tables/preview.ts';
import { readTable } from '../ingest/tables/table.ts';

export interface Upload {
  readonly table: PackedTable;
  readonly positives: number;
  /** These two follow the order of the columns. */
  readonly digests: readonly string[];
  readonly profiles: readonly Profile[];
  readonly warnings: readonly string[];
  /** Only in a dry run. */
  readonly preview?: ColumnPreview[];
}

interface Input {
  readonly fd: number;
  readonly options: TableOptions;
  /** The file holds the cells of a workbook or a Parquet file, and not text. */
  readonly isDecoded?: boolean;
}

/** Reads a spooled file into all that is stored of a dataset. */
export async function readDataset({ fd, options, isDecoded }: Input): Promise<Upload> {
  const table = await (isDecoded ? readDecoded(fd, options) : readTable(bytesOf(fd), options));
  const { columns, labels, labelName, warnings } = table;
  const profiles = columns.map((column) => profileOf(column, labels));
  return {
    table: { labelName, labels: labels.slice(), columns: columns.map(pack) },
    positives: labels.reduce((count, label) => count + Number(label === 1), 0),
    // A profile is made from each class's sorted values, so it is the same in any order of rows.
    digests: profiles.map((profile) =>
      hash('sha256', JSON.stringify({ ...profile, name: '' }), 'base64url'),
    ),
    profiles,
    warnings,
    ...(options.dry_run && { preview: previewOf(table) }),
  };
}
