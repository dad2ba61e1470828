import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import iconv from 'iconv-lite';
import { invalid } from '../domain/shared/refusal.ts';
import { quote } from '../domain/shared/wording.ts';
import { unreadable } from './refusals.ts';

export interface Decoder {
  /** Throws on bytes that do not fit. Called without bytes, it flushes. */
  readonly decode: (bytes?: Uint8Array) => string;
}

const MARKS: readonly (readonly [string, string])[] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** The encoding that a byte-order mark, the caller or the pattern of zero bytes gives, if any. */
export function knownEncoding(head: Buffer, declared?: string): string | undefined {
  const named = declared === undefined ? undefined : checkedName(declared);
  const start = head.toString('hex', 0, 4);
  const marked = MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  // "utf-16" leaves the byte order open.
  if (named === 'utf-16') return marked ?? unmarkedUtf16(head) ?? 'utf-16le';
  return marked ?? named ?? unmarkedUtf16(head);
}

function checkedName(declared: string): string {
  const name = declared
    .trim()
    .toLowerCase()
    .replace(/^utf[-_]?(8|16|32)[-_]?(?:sig|bom)?/, 'utf-$1');
  // iconv-lite also knows hex and base64, which are not encodings of text.
  if (/^(?!hex|base-?64)[a-z\d][\w-]{0,30}$/.test(name) && iconv.encodingExists(name)) return name;
  throw invalid('encoding', `${quote(declared)} is unknown; use a name such as windows-1252`);
}

/** Digits and separators are ASCII, so in UTF-16 one byte of many pairs is zero. */
function unmarkedUtf16(head: Buffer): string | undefined {
  let even = 0;
  let odd = 0;
  head.forEach((byte, at) => {
    if (byte === 0 && at % 2 === 0) even++;
    else if (byte === 0) odd++;
  });
  if (Math.max(even, odd) < head.length / 8) return undefined;
  if (odd > 4 * even) return 'utf-16le';
  return even > 4 * odd ? 'utf-16be' : undefined;
}

/** Reads to the end whatever it finds, so that the checks made while unpacking all run. */
export async function isAllUtf8(chunks: AsyncIterable<Uint8Array>): Promise<boolean> {
  let valid = true;
  let carried: Uint8Array = new Uint8Array();
  for await (const chunk of chunks) {
    if (!valid) continue;
    const bytes = carried.length > 0 ? Buffer.concat([carried, chunk]) : chunk;
    // The last character may continue in the next chunk: it starts at the last byte 11xxxxxx.
    const lead = bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
    const end = lead < 0 ? bytes.length : Math.max(bytes.length - 3, 0) + lead;
    valid = isUtf8(bytes.subarray(0, end));
    carried = bytes.subarray(end);
  }
  return valid && isUtf8(carried);
}

/** Text that is mostly UTF-8 is damaged or mixed: a code page would garble its sound letters. */
export async function refuseDamagedUtf8(chunks: AsyncIterable<Uint8Array>): Promise<void> {
  const lenient = new StringDecoder('utf8');
  let sound = 0;
  let broken = 0;
  let line = 1;
  for await (const chunk of chunks) {
    const text = lenient.write(chunk);
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === 0xfffd) broken++;
      else if (code > 0x7f) sound++;
      else if (code === 0x0a && broken === 0) line++;
    }
  }
  if (sound === 0 || sound < broken) return;
  throw unreadable(
    `Line ${line} is not valid UTF-8, though other text is; correct it, or set encoding=`,
  );
}

/** Bytes that do not fit are refused, never replaced. */
export function createDecoder(encoding: string): Decoder {
  const misfit = (): Error =>
    unreadable(`The text is not valid ${encoding}; save it as UTF-8, or name it with encoding=`);
  if (/^utf-(8|16le|16be)$/.test(encoding)) {
    const strict = new TextDecoder(encoding, { fatal: true });
    const decode = (bytes?: Uint8Array): string => {
      try {
        return strict.decode(bytes, { stream: bytes !== undefined });
      } catch {
        throw misfit();
      }
    };
    return { decode };
  }
  // Some versions of Node decode Windows-1252 as Latin-1, so code pages go to iconv-lite.
  const legacy = iconv.getDecoder(encoding);
  const decode = (bytes?: Uint8Array): string => {
    const text = (bytes ? legacy.write(Buffer.from(bytes)) : legacy.end()) ?? '';
    if (text.includes('\ufffd') || !text.isWellFormed()) throw misfit();
    return text;
  };
  return { decode };
}
