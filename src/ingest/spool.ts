import { randomUUID } from 'node:crypto';
import { read, readSync } from 'node:fs';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Refusal } from '../domain/shared/refusal.ts';
import type { ByteSource } from './bytes.ts';
import { uploadTooLarge } from './refusals.ts';

/** Each read or write is a trip to another thread, so they are few and large. */
const BLOCK_BYTES = 2 ** 19;

/** An upload on its way in. A form may give options after its file, so ask once `bytes` has ended. */
export interface Incoming<Options> {
  readonly bytes: AsyncIterable<Uint8Array>;
  readonly options: () => Options;
}

/** An upload on disk. Any thread can read it by its descriptor, as often as it needs to. */
export interface Spool {
  readonly fd: number;
  readonly size: number;
}

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The file loses its name as soon as it is open, so not even a crash leaves it behind. */
export async function withSpool<T>(
  chunks: Chunks,
  maxBytes: number,
  use: (spool: Spool) => Promise<T>,
): Promise<T> {
  const path = join(tmpdir(), `calibration-upload-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600).catch(refuseDiskFault);
  try {
    await unlink(path);
    return await use({ fd: file.fd, size: await fill(file, chunks, maxBytes) });
  } finally {
    await file.close();
  }
}

async function fill(file: FileHandle, chunks: Chunks, maxBytes: number): Promise<number> {
  // One block is written while the other fills.
  let [block, spare] = [Buffer.allocUnsafeSlow(BLOCK_BYTES), Buffer.allocUnsafeSlow(BLOCK_BYTES)];
  let writing: Promise<void> | undefined;
  let size = 0;
  for await (const chunk of chunks) {
    if (size + chunk.length > maxBytes) throw uploadTooLarge(maxBytes);
    for (let rest = chunk; rest.length > 0; ) {
      const part = rest.subarray(0, BLOCK_BYTES - (size % BLOCK_BYTES));
      block.set(part, size % BLOCK_BYTES);
      size += part.length;
      rest = rest.subarray(part.length);
      if (size % BLOCK_BYTES > 0) continue;
      await writing;
      writing = file.appendFile(block).catch(refuseDiskFault);
      writing.catch(() => {});
      [block, spare] = [spare, block];
    }
  }
  await writing;
  await file.appendFile(block.subarray(0, size % BLOCK_BYTES)).catch(refuseDiskFault);
  return size;
}

export function refuseDiskFault(cause: NodeJS.ErrnoException): never {
  const message = `The upload cannot be written to the temporary folder (${cause.code}); see TMPDIR`;
  throw new Refusal('unavailable', message, { cause });
}

export function bytesAt(fd: number, start: number, length: number): Buffer<ArrayBuffer> {
  const buffer = Buffer.alloc(length);
  if (readSync(fd, buffer, 0, length, start) < length) throw new Error('The file ends early');
  return buffer;
}

export function bytesOf(fd: number): ByteSource {
  return async function* () {
    for (let position = 0; ; ) {
      const buffer = Buffer.allocUnsafeSlow(BLOCK_BYTES);
      const { bytesRead } = await promisify(read)(fd, buffer, 0, BLOCK_BYTES, position);
      if (bytesRead === 0) return;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  };
}

/**
 * The same for a worker thread whose reader keeps no chunk past the next. They share one buffer,
 * since every few megabytes of new ones cost a full garbage collection.
 */
export function passingBytesOf(fd: number): ByteSource {
  return async function* () {
    const buffer = Buffer.allocUnsafeSlow(BLOCK_BYTES);
    for (let position = 0; ; ) {
      const bytesRead = readSync(fd, buffer, 0, BLOCK_BYTES, position);
      if (bytesRead === 0) return;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  };
}
