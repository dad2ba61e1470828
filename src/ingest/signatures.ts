import { unreadable } from './refusals.ts';

/** Signatures are matched against the first bytes in hexadecimal. */
const ZIP = /^504b(0304|0506)/;
/** A page follows, or the length of an encrypted one. Text may start with PAR1 too. */
const PARQUET = /^50415231(15|(..){0,3}00)/;

const EXPORT = 'export it as CSV';
const REPACK = 'send the text itself, plain or gzipped';

const FORMATS: readonly (readonly [RegExp, string, string])[] = [
  [ZIP, 'an Excel workbook (xlsx) or a zip archive', `unzip it or ${EXPORT}`],
  [
    /^d0cf11e0/,
    'an Excel workbook that is encrypted, or in the old format (xls)',
    'save it as xlsx with no password',
  ],
  [PARQUET, 'a Parquet file', EXPORT],
  [/^50415245(..){0,3}00/, 'an encrypted Parquet file', 'write it without encryption'],
  [/^4152524f573100/, 'an Arrow or Feather file', EXPORT],
  [/^53514c69746520666f726d6174203300/, 'a SQLite database', EXPORT],
  [/^934e554d5059/, 'a NumPy array', EXPORT],
  [/^800[2-5]/, 'a Python pickle', EXPORT],
  [/^255044462d/, 'a PDF document', EXPORT],
  [/^425a683.314159/, 'packed with bzip2', REPACK],
  [/^fd377a585a00/, 'packed with xz', REPACK],
  [/^28b52ffd/, 'packed with zstd', REPACK],
  [/^377abcaf/, 'a 7z archive', REPACK],
  [/^1f8b/, 'gzipped twice', REPACK],
  [/^.{514}7573746172(00|202000)/, 'a tar archive', REPACK],
];

export type BinaryFormat = 'workbook' | 'Parquet file';

export function binaryFormatOf(head: Buffer): BinaryFormat | undefined {
  const hex = head.toString('hex');
  if (ZIP.test(hex)) return 'workbook';
  return PARQUET.test(hex) ? 'Parquet file' : undefined;
}

/** Names the formats that people send by mistake, which would otherwise fail as garbled text. */
export function refuseOtherFormats(head: Buffer, instead?: string): void {
  const hex = head.toString('hex');
  const [, format, remedy] = FORMATS.find(([signature]) => signature.test(hex)) ?? [];
  if (format) throw unreadable(`The file is ${format}; ${instead ?? remedy}`);

  const text = head.toString('latin1');
  if (/^--\S+\r?\ncontent-(disposition|type):/i.test(text)) {
    throw unreadable(
      'The body is a multipart form, but is gzipped or its Content-Type does not name the boundary; let the client set that header, or send the file itself with --data-binary @file',
    );
  }
  if (/^\s*<(!doctype|html|\?xml)/i.test(text)) {
    throw unreadable(`The file is HTML or XML; ${instead ?? EXPORT}`);
  }
}
