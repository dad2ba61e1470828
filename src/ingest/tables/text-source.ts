import { type ByteSource, firstBytes, unpack } from '../bytes.ts';
import { createDecoder, isAllUtf8, knownEncoding, refuseDamagedUtf8 } from '../encoding.ts';
import { unreadable } from '../refusals.ts';
import { refuseOtherFormats } from '../signatures.ts';

export interface TextSource {
  /** Starts again on every call. Lines end in LF, and the text is well formed and free of NUL. */
  readonly chunks: () => AsyncIterable<string>;
  readonly warnings: readonly string[];
}

const SNIFFED_BYTES = 4096;
const GUESSED =
  'The text is not UTF-8 and was read as Windows-1252; if letters look wrong, set encoding=';

/**
 * Opens a file as text. It first runs through the bytes alone, which is quick: a gzip bomb or a
 * damaged archive is refused before any parsing, and the whole file decides the encoding.
 */
export async function openText(source: ByteSource, declared?: string): Promise<TextSource> {
  const head = await firstBytes(unpack(source), SNIFFED_BYTES);
  refuseOtherFormats(head);
  const known = knownEncoding(head, declared);
  const utf8 = await isAllUtf8(unpack(source));
  const encoding = known ?? (utf8 ? 'utf-8' : 'windows-1252');
  if (!known) refuseNul(head.toString('latin1'));
  if (!known && !utf8) await refuseDamagedUtf8(unpack(source));
  return {
    chunks: () => decode(unpack(source), encoding),
    warnings: known || utf8 ? [] : [GUESSED],
  };
}

/** At least the first `length` characters, or all of them if there are fewer. */
export async function firstText(text: TextSource, length: number): Promise<string> {
  let head = '';
  for await (const chunk of text.chunks()) {
    head += chunk;
    if (head.length >= length) break;
  }
  return head;
}

async function* decode(bytes: AsyncIterable<Uint8Array>, encoding: string): AsyncGenerator<string> {
  const decoder = createDecoder(encoding);
  let afterReturn = false;
  const tidy = (text: string): string => {
    if (text === '') return text;
    refuseNul(text);
    const rest = afterReturn && text.startsWith('\n') ? text.slice(1) : text;
    afterReturn = text.endsWith('\r');
    return rest.includes('\r') ? rest.replace(/\r\n?/g, '\n') : rest;
  };
  for await (const chunk of bytes) yield tidy(decoder.decode(chunk));
  yield tidy(decoder.decode());
}

function refuseNul(text: string): void {
  if (!text.includes('\0')) return;
  throw unreadable(
    'The file holds NUL bytes, so it is binary or in another encoding; export it as CSV in UTF-8',
  );
}
