import { type ByteSource, firstBytes, unpack } from '../bytes.ts';
import { createDecoder, knownEncoding } from '../encoding.ts';
import { refuseOtherFormats } from '../signatures.ts';
import { MAX_LOG_BYTES, MAX_LOG_LINE_LENGTH } from './limits.ts';

export const LF = 0x0a;
const CR = 0x0d;

export interface Block {
  readonly bytes: Buffer;
  /** Set on a last line that came without its LF. */
  readonly isOpen?: true;
}

/**
 * A log as blocks of whole lines, each ending in LF. They stay bytes: a log holds whatever its
 * clients sent, and none of that is a reason to refuse it. A line that is too long is cut, which
 * leaves the fields at its start readable.
 */
export async function* logBlocks(source: ByteSource): AsyncGenerator<Block> {
  const head = await firstBytes(unpack(source, MAX_LOG_BYTES), 4096);
  refuseOtherFormats(head, 'send the log as text, plain or gzipped');
  const encoding = knownEncoding(head) ?? 'utf-8';
  const wide = encoding === 'utf-8' ? undefined : createDecoder(encoding);
  const endsInReturns = head.includes(CR) && !head.includes(LF);

  let carried: Buffer = Buffer.alloc(0);
  for await (const chunk of unpack(source, MAX_LOG_BYTES)) {
    const given = wide ? Buffer.from(wide.decode(chunk)) : chunk;
    const mended = endsInReturns ? given.map((byte) => (byte === CR ? LF : byte)) : given;
    const bytes = Buffer.from(mended.buffer, mended.byteOffset, mended.length);
    const [first, last] = [bytes.indexOf(LF) + 1, bytes.lastIndexOf(LF) + 1];
    if (first > 0) {
      // Apart, since joining them would copy the whole block.
      yield { bytes: Buffer.concat([carried, bytes.subarray(0, first)]) };
      yield { bytes: bytes.subarray(first, last) };
      carried = Buffer.alloc(0);
    }
    // Rotating a log that is in use leaves a hole of NULs, of any length, before the next line.
    let start = last;
    while (carried.length === 0 && bytes[start] === 0) start++;
    if (carried.length < MAX_LOG_LINE_LENGTH) {
      carried = Buffer.concat([carried, bytes.subarray(start)]);
    }
  }
  if (carried.length > 0) yield { bytes: Buffer.concat([carried, Buffer.of(LF)]), isOpen: true };
}
