import { createHash } from 'node:crypto';
import { quote } from '../../domain/shared/wording.ts';
import type { ByteSource } from '../bytes.ts';
import { tooLarge, unreadable } from '../refusals.ts';
import { LF, logBlocks } from './blocks.ts';
import { createClients } from './clients.ts';
import { MAX_LOG_LINES } from './limits.ts';
import { createLineReader } from './lines.ts';
import { createMinutes } from './minutes.ts';

export interface AccessLog {
  /** Empty ones are not counted. */
  readonly lines: number;
  readonly skipped: number;
  readonly skipped_lines: readonly number[];
  readonly clients: readonly string[];
  /** As `COLUMNS` lays them out. */
  readonly cells: Float64Array<ArrayBuffer>;
  /** Of what was read, so it is the same however the file was packed or saved. */
  readonly digest: string;
}

const SHOWN_LINES = 10;

/** Sums an nginx or Apache access log by client and minute. Lines after `latest` are skipped. */
export async function readAccessLog(source: ByteSource, latest: number): Promise<AccessLog> {
  const readLine = createLineReader();
  const minutes = createMinutes();
  const { names: clients, idOf } = createClients();
  const skippedLines: number[] = [];
  let [number, read, skipped] = [0, 0, 0];
  let complaint = 'it is empty';

  function skip(text: string, isFuture: boolean): void {
    if (/^[\s\0]*$/.test(text)) return;
    if (++skipped <= SHOWN_LINES) skippedLines.push(number);
    const fault = isFuture ? 'is dated in the future' : 'reads';
    if (skipped === 1) complaint = `line ${number} ${fault}: ${quote(text)}`;
  }

  function readBlock(block: Buffer): void {
    for (let start = 0, end = 0; start < block.length; start = end + 1) {
      end = block.indexOf(LF, start);
      number += 1;
      const line = readLine(block, start);
      const client = line && line.minute <= latest ? idOf(block, start, line.whoEnd) : -1;
      if (line && client >= 0) {
        minutes.add(line, client);
        read += 1;
      } else if (end > start)
        skip(block.toString('utf8', start, end), (line?.minute ?? 0) > latest);
    }
  }

  for await (const block of logBlocks(source)) {
    if (number === 0) refuseJoinedLines(block);
    readBlock(block);
    if (number > MAX_LOG_LINES) throw tooLarge(MAX_LOG_LINES, 'line', 'send it in parts', 'log');
  }
  if (read === 0) {
    throw unreadable(
      `The file has no readable line in the common or combined log format; ${complaint}`,
    );
  }
  const cells = minutes.cells(clients.length);
  const digest = createHash('sha256').update(cells).update(clients.join('\n')).digest('base64url');
  return { lines: read + skipped, skipped, skipped_lines: skippedLines, clients, cells, digest };
}

function refuseJoinedLines(firstLine: Buffer): void {
  if ((firstLine.toString('latin1').match(/\d{4}\] "/g)?.length ?? 0) < 2) return;
  throw unreadable('The lines are run together, as curl -d sends them; use --data-binary @file');
}
