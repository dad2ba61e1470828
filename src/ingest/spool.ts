import { randomUUID } from 'node:crypto';
import { read } from 'node:fs';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Refusal } from '../domain/refusal.ts';
import type { ByteSource } from './bytes.ts';
import { MAX_UPLOAD_BYTES } from './limits.ts';
import { uploadTooLarge } from './refusals.ts';

const READ_SIZE = 2 ** 16;

/** An upload on disk. Any thread can read it by its descriptor, as often as it needs to. */
export interface Spool {
  readonly fd: number;
  readonly size: number;
}

/** The file loses its name as soon as it is open, so not even a crash leaves it behind. */
export async function withSpool<T>(
  chunks: AsyncIterable<Uint8Array>,
  use: (spool: Spool) => Promise<T>,
): Promise<T> {
  const path = join(tmpdir(), `calibration-upload-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600).catch(refuseDiskFault);
  try {
    await unlink(path);
    return await use({ fd: file.fd, size: await fill(file, chunks) });
  } finally {
    await file.close();
  }
}

async function fill(file: FileHandle, chunks: AsyncIterable<Uint8Array>): Promise<number> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > MAX_UPLOAD_BYTES) throw uploadTooLarge();
    await file.appendFile(chunk).catch(refuseDiskFault);
  }
  return size;
}

function refuseDiskFault(cause: NodeJS.ErrnoException): never {
  const message = `The upload cannot be written to the temporary folder (${cause.code}); see TMPDIR`;
  throw new Refusal('unavailable', message, { cause });
}

export function bytesOf(fd: number): ByteSource {
  return async function* () {
    for (let position = 0; ; ) {
      const buffer = Buffer.allocUnsafeSlow(READ_SIZE);
      const { bytesRead } = await promisify(read)(fd, buffer, 0, READ_SIZE, position);
      if (bytesRead === 0) return;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  };
}
