import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { MAX_UPLOAD_BYTES } from './limits.ts';
import { unreadable, uploadTooLarge } from './refusals.ts';

/** Every call starts again from the first byte. */
export type ByteSource = () => AsyncIterable<Uint8Array>;

const CHUNK_BYTES = 2 ** 16;

/** The first `length` bytes, or all of them if there are fewer. */
export async function firstBytes(
  chunks: AsyncIterable<Uint8Array>,
  length: number,
): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(Buffer.from(chunk.subarray(0, length - size)));
    size += chunk.length;
    if (size >= length) break;
  }
  return Buffer.concat(parts, Math.min(size, length));
}

export function startsAsGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** The content in small chunks, gunzipped if it is gzip, and refused once it passes the limit. */
export async function* unpack(
  source: ByteSource,
  maxBytes = MAX_UPLOAD_BYTES,
): AsyncGenerator<Uint8Array> {
  const isPacked = startsAsGzip(await firstBytes(source(), 2));
  let size = 0;
  for await (const chunk of isPacked ? gunzip(source()) : source()) {
    size += chunk.length;
    if (size > maxBytes) throw uploadTooLarge(maxBytes);
    for (let at = 0; at < chunk.length; at += CHUNK_BYTES) {
      yield chunk.subarray(at, at + CHUNK_BYTES);
    }
  }
}

async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const output = createGunzip({ chunkSize: CHUNK_BYTES });
  // The stream reads ahead, and a source may use its buffer again.
  async function* copies(): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) yield Buffer.from(chunk);
  }
  // A failure on either side destroys `output`, and so surfaces in the loop below.
  const stopped = new Promise((resolve) => pipeline(Readable.from(copies()), output, resolve));
  try {
    yield* output;
  } catch (error) {
    const code = error instanceof Error && 'code' in error ? String(error.code) : '';
    if (!code.startsWith('Z_')) throw error;
    const fault = code === 'Z_BUF_ERROR' ? 'cut short' : 'damaged';
    throw unreadable(
      `The gzip data is ${fault}; pack the file again and send it with curl --data-binary @file`,
    );
  } finally {
    output.destroy();
    await stopped;
  }
}
