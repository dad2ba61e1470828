import { crc32 } from 'node:zlib';
import { type Entry, fromBufferPromise } from 'yauzl';
import { Refusal } from '../../domain/shared/refusal.ts';
import { tooLarge, unreadable } from '../refusals.ts';
import { MAX_WORKBOOK_BYTES, MAX_WORKBOOK_PARTS } from '../tables/limits.ts';

/** What the reader of cells does not do: bound and verify the archive, and tell these of a sheet. */
export interface SheetFacts {
  readonly isHidden: boolean;
  readonly hasErrors: boolean;
  /** Libraries that write formulas cannot work them out, and store nothing or 0. */
  readonly isUncalculated: boolean;
}

const BOOK = 'xl/workbook.xml';
const LINKS = 'xl/_rels/workbook.xml.rels';
/** A mark may straddle two chunks. */
const OVERLAP = 8;

/** The facts of each sheet, in the workbook's order. */
export async function inspectWorkbook(file: Buffer): Promise<SheetFacts[]> {
  const zip = await fromBufferPromise(file);
  if (zip.entryCount > MAX_WORKBOOK_PARTS)
    throw tooLarge(MAX_WORKBOOK_PARTS, 'part', 'save the one sheet alone', 'workbook');
  const entries: Entry[] = [];
  for await (const entry of zip.eachEntry()) entries.push(entry);

  const texts = new Map<string, string>();
  const [withErrors, withFormulas] = [new Set<string>(), new Set<string>()];
  for (const entry of checkedParts(entries)) {
    const { fileName } = entry;
    let [checksum, text] = [0, ''];
    // The stream fails as soon as it passes the size that the entry declares.
    for await (const bytes of await zip.openReadStreamPromise(entry)) {
      checksum = crc32(bytes, checksum);
      text = text.slice(-OVERLAP) + bytes.toString();
      if (text.includes(' t="e"')) withErrors.add(fileName);
      if (text.includes('</f>')) withFormulas.add(fileName);
      if (fileName === BOOK || fileName === LINKS)
        texts.set(fileName, (texts.get(fileName) ?? '') + bytes.toString());
    }
    if (checksum !== entry.crc32) throw new Error('A checksum is wrong');
  }

  const book = texts.get(BOOK) ?? '';
  const links = tagsIn(texts.get(LINKS) ?? '', 'Relationship');
  const targets = new Map(links.map((tag) => [attribute(tag, 'Id'), attribute(tag, 'Target')]));
  const isStale = /fullCalcOnLoad="(1|true)"/.test(book);
  return tagsIn(book, 'sheet').map((tag) => {
    const target = targets.get(attribute(tag, 'id')) ?? '';
    const path = target.startsWith('/') ? target.slice(1) : `xl/${target}`;
    return {
      isHidden: /hidden/i.test(attribute(tag, 'state')),
      hasErrors: withErrors.has(path),
      isUncalculated: isStale && withFormulas.has(path),
    };
  });
}

/** The parts that the reader will hold in memory. */
function checkedParts(entries: readonly Entry[]): Entry[] {
  if (entries.some((entry) => entry.isEncrypted())) {
    throw unreadable(
      'The file is an encrypted zip archive; send the table itself, with no password',
    );
  }
  if (!entries.some(({ fileName }) => fileName === BOOK)) {
    throw unreadable(
      'The file is a zip archive, or a workbook other than xlsx (ods, xlsb, Numbers); unzip it, or save it as xlsx or CSV',
    );
  }
  const parts = entries.filter(({ fileName }) => /\.xml(\.rels)?$/.test(fileName));
  if (parts.reduce((sum, part) => sum + part.uncompressedSize, 0) <= MAX_WORKBOOK_BYTES)
    return parts;
  throw new Refusal(
    'too_large',
    `The workbook is over ${MAX_WORKBOOK_BYTES / 2 ** 20} MB unpacked; save the one sheet alone, or as CSV`,
  );
}

function tagsIn(xml: string, name: string): string[] {
  return xml.match(new RegExp(`<(\\w+:)?${name}\\s([^<>"]|"[^"<]*")*>`, 'g')) ?? [];
}

function attribute(tag: string, name: string): string {
  return new RegExp(`[\\s:]${name}=["']([^"']*)`).exec(tag)?.[1] ?? '';
}
