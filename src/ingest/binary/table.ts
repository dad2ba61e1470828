import type { Table } from '../../domain/scores/datasets/table.ts';
import { Refusal } from '../../domain/shared/refusal.ts';
import { gridRows } from '../tables/grid.ts';
import type { TableOptions } from '../tables/limits.ts';
import { tableOf } from '../tables/table.ts';
import { readCells } from './cell-file.ts';

/** Reads the cells that `decode` wrote, by the rules of any other table. */
export async function readDecoded(fd: number, options: TableOptions): Promise<Table> {
  const { warnings, hint, ...grid } = readCells(fd);
  try {
    return await tableOf(gridRows(grid, options), options, warnings);
  } catch (error) {
    if (!hint || !(error instanceof Refusal)) throw error;
    throw new Refusal(error.kind, `${error.message}. ${hint}`, { errors: error.errors });
  }
}
