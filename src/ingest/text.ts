import { Refusal } from '../domain/shared/refusal.ts';

const UTF_8 = new TextDecoder('utf-8', { fatal: true });

/**
 * Decodes text as editors and shells save it. A byte-order mark decides the encoding, then the
 * declared `charset`; otherwise it is UTF-8. Bytes that do not fit are refused, never replaced.
 */
export function decodeText(bytes: Uint8Array, charset?: string): string {
  const encoding = encodingOf(bytes, charset);
  try {
    if (encoding === 'utf-8') return UTF_8.decode(bytes);
    // Some versions of Node decode Windows-1252 as Latin-1, unless it is a stream.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new Refusal('malformed', `The text is not valid ${encoding}; save it as UTF-8`);
  }
}

export function asUtf8(bytes: Buffer, charset?: string): Buffer {
  return encodingOf(bytes, charset) === 'utf-8' ? bytes : Buffer.from(decodeText(bytes, charset));
}

function encodingOf(bytes: Uint8Array, charset = 'utf-8'): string {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  return charset;
}
