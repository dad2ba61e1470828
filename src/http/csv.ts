import type { FastifyReply } from 'fastify';
import { type Sheet, sheetWriter } from '../domain/shared/sheet.ts';
import { pace } from '../pace.ts';
import { createStreams } from './streams.ts';

const MAX_EXPORTS = 16;
/** The first page is larger, since it tells which names get columns. */
const ROWS = { first: 1000, later: 250 };

const streams = createStreams(MAX_EXPORTS, 'export');

interface ListQuery {
  readonly format?: 'json' | 'csv';
  readonly limit?: number;
  readonly cursor?: string;
}

interface Page {
  readonly items: readonly object[];
  readonly next_cursor: string | null;
}

/** A list's page or, with `format=csv`, all its pages. `finish` is for the page alone. */
export async function pageOrCsv<Query extends ListQuery, Listed extends Page>(
  reply: FastifyReply,
  query: Query,
  sheet: Sheet,
  list: (query: Query) => Promise<Listed>,
  finish: (reply: FastifyReply, page: Listed) => Listed = (_, page) => page,
): Promise<Listed | string> {
  if (query.format !== 'csv') return finish(reply, await list(query));

  async function* lines(first: Page): AsyncGenerator<string> {
    const { header, linesOf } = sheetWriter(sheet, first.items);
    let { items, next_cursor: cursor } = first;
    yield header + linesOf(items);
    while (cursor !== null && query.limit === undefined) {
      ({ items, next_cursor: cursor } = await list({ ...query, cursor, limit: ROWS.later }));
      await pace();
      yield linesOf(items);
    }
  }
  return streams.send(reply, 'text/csv', async () => {
    const first = await list({ ...query, limit: query.limit ?? ROWS.first });
    reply.header('content-disposition', `attachment; filename="${sheet.name}.csv"`);
    return lines(first);
  });
}
