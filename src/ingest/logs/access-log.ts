import { createHash } from 'node:crypto';
import type { ByteSource } from '../bytes.ts';
import { tooLarge } from '../refusals.ts';
import { type Block, LF, logBlocks } from './blocks.ts';
import { type ClientOptions, createClients } from './clients.ts';
import { createCommonReader } from './common.ts';
import { MAX_LOG_LINES } from './limits.ts';
import type { LogLine } from './line.ts';
import { createMarker } from './marks.ts';
import { createMinutes } from './minutes.ts';
import { createOtherReader } from './other.ts';
import type { FieldNames } from './readers.ts';
import { refuseJoinedLines, type Skipped, unreadableLog, warningsOf } from './remarks.ts';
import type { Sums } from './sums.ts';

export type LogOptions = ClientOptions & FieldNames;

export interface LogTask {
  readonly options: LogOptions;
  /** Lines after this time are skipped. */
  readonly latest: number;
  /** Those of the files that have been counted. */
  readonly marks: readonly string[];
}

/** What a caller is told of a file. */
export interface LogFacts {
  /** That of most lines. */
  readonly format: string;
  /** Empty ones and headers are not counted. */
  readonly lines: number;
  /** The readable lines at its start that an earlier file had. */
  readonly known: number;
  readonly skipped: number;
  readonly skipped_lines: number[];
  readonly clients: number;
}

/** The sums are of the lines that are new. */
export interface AccessLog extends Sums {
  readonly facts: LogFacts;
  readonly warnings: string[];
  readonly clients: readonly string[];
  /** The same however the file was packed or saved. */
  readonly marks: readonly string[];
  /** The marks of its earlier and later states start with this. */
  readonly head: string;
}

const SHOWN_LINES = 10;
const BOM = Buffer.from('\ufeff');

/** Sums an access log by client and minute. */
export async function readAccessLog(source: ByteSource, task: LogTask): Promise<AccessLog> {
  const { options, latest } = task;
  const clients = createClients(options);
  const readCommon = createCommonReader(clients);
  const other = createOtherReader(clients, options);
  const marker = createMarker(task.marks.filter((mark) => !isOfSums(mark)));
  const minutes = createMinutes();
  const requests: number[] = [];
  const otherFormats = new Map<string, number>();
  const skippedLines: number[] = [];
  let firstSkipped: Skipped | undefined;
  let [number, read, known, skipped] = [0, 0, 0, 0];

  function skip(text: string, fault: string): void {
    if (++skipped <= SHOWN_LINES) skippedLines.push(number);
    firstSkipped ??= { number, text, fault, json: other.fieldsIn(text) };
  }

  function readOther(text: string): LogLine | undefined {
    if (/^[\s\0]*$/.test(text) || (text.startsWith('#') && other.readDirective(text))) return;
    const line = other.read(text);
    if (line) otherFormats.set(line.format, (otherFormats.get(line.format) ?? 0) + 1);
    else skip(text, 'reads');
    return line;
  }

  function readBlock({ bytes, isOpen }: Block): void {
    for (let start = 0, end = 0; start < bytes.length; start = end + 1) {
      end = bytes.indexOf(LF, start);
      start = textStart(bytes, start);
      number += 1;
      if (start === end) continue;
      const line = readCommon(bytes, start, end) ?? readOther(textOf(bytes, start, end));
      if (line === undefined) continue;

      if (line.client >= 0 && line.minute <= latest) {
        minutes.add(line);
        while (requests.length <= line.client) requests.push(0);
        (requests[line.client] as number)++;
        read += 1;
      } else skip(textOf(bytes, start, end), faultOf(line));
      // Skipped lines too, since one from the future will not always be.
      if (marker.add(line, clients.hashes[line.client] ?? 0, bytes, start, end)) {
        minutes.clear();
        known = read;
      }
      if (isOpen) marker.leaveOpen(bytes.subarray(start, end));
    }
  }

  for await (const block of logBlocks(source)) {
    if (number === 0 && block.isOpen) refuseJoinedLines(block.bytes.toString('latin1'));
    readBlock(block);
    if (number > MAX_LOG_LINES) throw tooLarge(MAX_LOG_LINES, 'line', 'send it in parts', 'log');
  }
  if (read === 0) throw unreadableLog(firstSkipped);

  const { names, isForwarded } = clients;
  if (known === 0 && task.marks.some(isOfSums)) {
    const sums = createHash('sha256').update(minutes.releasedCells(names.length));
    if (task.marks.includes(sums.update(names.join('\n')).digest('base64url'))) known = read;
    if (known > 0) minutes.clear();
  }
  const format = [...otherFormats].sort(([, a], [, b]) => b - a)[0];
  const isOther = format && 2 * [...otherFormats.values()].reduce((a, b) => a + b) > read;
  const missing = (['request', 'bytes'] as const).filter((part) => isOther && !other.seen[part]);
  const isNamed = options.client_field !== undefined;
  return {
    facts: {
      format: isOther ? format[0] : 'common',
      lines: read + skipped,
      known,
      skipped,
      skipped_lines: skippedLines,
      clients: requests.filter(Boolean).length,
    },
    warnings: warningsOf({ names, requests, isForwarded, isNamed, missing }),
    clients: names,
    ...minutes.sums(names.length),
    ...marker.end(),
  };
}

/** Version 0.1 marked a file by a hash of its sums. */
function isOfSums(mark: string): boolean {
  return !mark.includes(':');
}

function faultOf({ client, minute }: LogLine): string {
  if (client < 0) return 'names no client';
  return Number.isNaN(minute) ? 'has no readable time' : 'is dated in the future';
}

/** Past the NULs that rotation leaves, and the byte-order marks of files that were joined. */
function textStart(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at] === 0) at++;
  return bytes[at] === BOM[0] && BOM.equals(bytes.subarray(at, at + 3)) ? at + 3 : at;
}

function textOf(bytes: Buffer, start: number, end: number): string {
  return bytes.toString('utf8', start, end).trim();
}
