import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { FastifyRequest } from 'fastify';
import { Refusal } from '../domain/shared/refusal.ts';
import { startsAsGzip } from '../ingest/bytes.ts';

export function refuseOtherEncodings({ headers }: FastifyRequest): void {
  const coding = headers['content-encoding'];
  if (coding !== undefined && !/^(identity|(x-)?gzip)$/i.test(coding)) {
    throw new Refusal('malformed', `This route takes the Content-Encoding gzip, not ${coding}`);
  }
}

/** The content decides: a .gz file often comes with no header, and some proxies unpack and leave one. */
export function isGzip(request: FastifyRequest, bytes: Buffer): boolean {
  refuseOtherEncodings(request);
  return startsAsGzip(bytes);
}

export async function gunzipped(bytes: Buffer, limit: number): Promise<Buffer> {
  try {
    return await promisify(gunzip)(bytes, { maxOutputLength: limit, chunkSize: 2 ** 16 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') {
      throw new Refusal(
        'too_large',
        `Unpacked, the body is larger than this route's limit of ${limit / 2 ** 20} MiB`,
      );
    }
    throw new Refusal(
      'malformed',
      'The gzip data is damaged or cut short; send it with curl --data-binary @file',
    );
  }
}
