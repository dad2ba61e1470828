import {
  type AsyncBuffer,
  type FileMetaData,
  parquetMetadataAsync,
  parquetScan,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { quoteAll } from '../../domain/shared/wording.ts';
import { MAX_UPLOAD_BYTES } from '../limits.ts';
import { unreadable, uploadTooLarge } from '../refusals.ts';
import { bytesAt, type Spool } from '../spool.ts';
import { type Cell, checkSize } from '../tables/rows.ts';
import type { AddColumn, Description } from './cell-file.ts';
import { decimalOf, shortestFloat, toCell } from './cells.ts';

interface Field {
  readonly element: SchemaElement;
  /** Its place among a row group's chunks. Names cannot tell, since they may repeat. */
  readonly leaf: number;
  readonly isPlain: boolean;
}

const OPAQUE = ['BSON', 'INTERVAL', 'GEOMETRY', 'GEOGRAPHY'];
const PANDAS_INDEX = /^__index_level_\d+__$/;

export async function readParquet({ fd, size }: Spool, add: AddColumn): Promise<Description> {
  const file: AsyncBuffer = {
    byteLength: size,
    slice: (start, end = size) => bytesAt(fd, start, Math.min(end, size) - start).buffer,
  };
  const metadata = await parquetMetadataAsync(file);
  const fields = fieldsOf(metadata);
  const plain = fields.filter(({ isPlain }) => isPlain);
  checkFooter(metadata, plain);

  for (const field of plain) {
    const column = field.element.name;
    const options = { file, compressors, utf8: false, useOffsetIndex: false };
    const scan = await parquetScan({ ...options, metadata: onlyField(metadata, field) });
    for (const range of scan.ranges) {
      const values: ArrayLike<unknown> = await scan.readColumn({ column, ...range });
      if (values.length !== range.rowEnd - range.rowStart) throw new Error('A column is short');
      add(range.rowStart, values, converterOf(field.element));
    }
  }

  const nested = fields.filter(({ isPlain }) => !isPlain).map(({ element }) => element.name);
  const note = `Left out ${quoteAll(nested)}: to use a nested column, write each of its values as a column`;
  return {
    names: plain.map(({ element }) => element.name.replace(PANDAS_INDEX, '')),
    ...(nested.length > 0 ? { warnings: [note], hint: note } : { warnings: [] }),
  };
}

function fieldsOf(metadata: FileMetaData): Field[] {
  const leavesOf = ({ children }: SchemaTree): number =>
    children.reduce((sum, child) => sum + leavesOf(child), 0) || 1;
  let next = 0;
  return parquetSchema(metadata).children.map((tree) => {
    const { element } = tree;
    const leaf = next;
    next += leavesOf(tree);
    const isNested = tree.children.length > 0 || element.repetition_type === 'REPEATED';
    const kind = element.converted_type ?? element.logical_type?.type ?? '';
    return { element, leaf, isPlain: !isNested && !OPAQUE.includes(kind) };
  });
}

/** What the footer admits to is refused before any page is unpacked. */
function checkFooter({ num_rows, row_groups }: FileMetaData, fields: readonly Field[]): void {
  const rows = row_groups.reduce((sum, group) => sum + group.num_rows, 0n);
  if (rows !== num_rows) throw new Error('The row counts disagree');
  checkSize(Number(rows), fields.length);
  const chunks = row_groups.flatMap(({ columns }) => fields.map(({ leaf }) => columns[leaf]));
  if (chunks.some((chunk) => chunk?.crypto_metadata)) {
    throw unreadable('The Parquet file has encrypted columns; write it without encryption');
  }
  const bytes = chunks.reduce(
    (sum, chunk) => sum + Number(chunk?.meta_data?.total_uncompressed_size),
    0,
  );
  if (bytes > MAX_UPLOAD_BYTES) throw uploadTooLarge(MAX_UPLOAD_BYTES);
}

/** The footer of a file with just this column. Decimals and JSON are left as they are stored. */
function onlyField(metadata: FileMetaData, { element, leaf }: Field): FileMetaData {
  const isRaw = element.converted_type === 'DECIMAL' || element.converted_type === 'JSON';
  return {
    ...metadata,
    schema: [
      { name: 'root', num_children: 1 },
      isRaw ? { ...element, converted_type: undefined } : element,
    ],
    row_groups: metadata.row_groups.map((group) => ({
      ...group,
      columns: group.columns.slice(leaf, leaf + 1),
    })),
  };
}

function converterOf({ type, converted_type, scale = 0 }: SchemaElement): (value: unknown) => Cell {
  if (converted_type === 'DECIMAL') {
    return (value) =>
      value === null ? '' : decimalOf(value as number | bigint | Uint8Array, scale);
  }
  if (type !== 'FLOAT') return toCell;
  return (value) => (typeof value === 'number' ? shortestFloat(value) : toCell(value));
}
