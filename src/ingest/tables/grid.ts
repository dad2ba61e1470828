import { rowsUnder } from './delimited.ts';
import { checkedText } from './json-rows.ts';
import { layoutOf } from './layout.ts';
import type { TableOptions } from './limits.ts';
import { type Cell, type RowSource, tidyName, toHeadings } from './rows.ts';
import { filledWidth, SAMPLED_RECORDS, type SampledRecord } from './sample.ts';

/** Cells that come already split, and with their types. */
export interface Grid {
  /** Absent where the header is somewhere among the rows, as in a sheet. */
  readonly names?: readonly string[];
  /** Starts again on every call. */
  readonly rows: () => Iterable<readonly Cell[]>;
}

export function gridRows({ names, rows }: Grid, options: TableOptions): RowSource {
  if (names === undefined) {
    const layout = layoutOf([{ separator: '\t', records: firstRecords(rows()) }], options);
    return rowsUnder(layout, async (onRecord) => {
      let line = 0;
      for (const values of rows()) onRecord(asText(values), ++line, values);
    });
  }
  const headings = toHeadings(
    names.map((name) => tidyName(checkedText(name, name, 1))),
    1,
  );
  return {
    pointByDefault: true,
    async scan(onRow) {
      let line = 0;
      for (const values of rows()) onRow(values, ++line);
      return { headings, warnings: [] };
    },
  };
}

function firstRecords(rows: Iterable<readonly Cell[]>): SampledRecord[] {
  const records: SampledRecord[] = [];
  let line = 0;
  for (const values of rows) {
    const record = { cells: asText(values), line: ++line };
    if (filledWidth(record.cells) > 0 && records.push(record) === SAMPLED_RECORDS) break;
  }
  return records;
}

function asText(values: readonly Cell[]): string[] {
  return values.map((value) => String(value ?? ''));
}
