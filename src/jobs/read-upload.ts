import { invalid } from '../domain/shared/refusal.ts';
import { firstBytes, unpack } from '../ingest/bytes.ts';
import { binaryFormatOf } from '../ingest/signatures.ts';
import { bytesOf, withSpool } from '../ingest/spool.ts';
import type { TableOptions } from '../ingest/tables/limits.ts';
import type { Run } from './jobs.ts';
import type { Upload } from './read-dataset.ts';

const SIGNATURE_BYTES = 8;

/** Reads a spooled table of any format. */
export async function readUpload(
  run: Run,
  fd: number,
  options: TableOptions,
  signal: AbortSignal,
): Promise<Upload> {
  const format = binaryFormatOf(await firstBytes(unpack(bytesOf(fd)), SIGNATURE_BYTES));
  const { sheet } = options;
  if (sheet !== undefined && format !== 'workbook')
    throw invalid('sheet', 'is for xlsx workbooks, which this file is not; leave it out');
  if (format === undefined) return run('readDataset', async () => ({ fd, options }));

  const { decodeApart } = await import('./decoder/start.ts');
  return withSpool([], 0, async (cells) => {
    await decodeApart(fd, cells.fd, { format, sheet }, signal);
    return run('readDataset', async () => ({ fd: cells.fd, options, isDecoded: true }));
  });
}
