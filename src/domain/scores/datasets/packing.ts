import type { Column, Table } from './table.ts';

/**
 * A column as it is stored: its numbers, or its codes, little-endian in the narrowest array that
 * holds them exactly. The words of a text column follow, as a JSON array in UTF-8.
 */

const ARRAYS = {
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;
type Width = keyof typeof ARRAYS;

export interface Layout {
  readonly name: string;
  readonly width: Width;
  /** Absent from a numeric column. */
  readonly notNumeric?: string;
}

export interface PackedColumn extends Layout {
  readonly bytes: Uint8Array<ArrayBuffer>;
}

/** Some of a table's columns. */
export interface PackedTable {
  readonly labelName: string | null;
  readonly labels: Uint8Array<ArrayBuffer>;
  readonly columns: readonly PackedColumn[];
}

export function pack(column: Column): PackedColumn {
  const { name } = column;
  const cells = column.type === 'number' ? column.values : column.codes;
  const width = narrowest(cells);
  const words = new TextEncoder().encode(
    column.type === 'text' ? JSON.stringify(column.words) : '',
  );
  const size = cells.length * ARRAYS[width].BYTES_PER_ELEMENT;
  const bytes = new Uint8Array(size + words.length);
  new ARRAYS[width](bytes.buffer, 0, cells.length).set(cells);
  bytes.set(words, size);
  return { name, width, bytes, ...(column.type === 'text' && { notNumeric: column.notNumeric }) };
}

function narrowest(cells: Float64Array | Uint32Array): Width {
  const holdsAll = (width: Width): boolean => {
    const probe = new ARRAYS[width](1);
    for (const cell of cells) {
      probe[0] = cell;
      if (!Object.is(probe[0], cell)) return false;
    }
    return true;
  };
  return (['int8', 'int16', 'int32', 'float32'] as const).find(holdsAll) ?? 'float64';
}

export function unpack({ labelName, labels, columns }: PackedTable): Table {
  const columnOf = ({ name, width, notNumeric, bytes }: PackedColumn): Column => {
    const cells = new ARRAYS[width](bytes.buffer, bytes.byteOffset, labels.length);
    if (notNumeric === undefined) {
      const values = cells instanceof Float64Array ? cells : new Float64Array(cells);
      return { name, type: 'number', values };
    }
    const words = JSON.parse(new TextDecoder().decode(bytes.subarray(cells.byteLength)));
    return { name, type: 'text', words, codes: new Uint32Array(cells), notNumeric };
  };
  return { labelName, labels, columns: columns.map(columnOf), warnings: [] };
}
