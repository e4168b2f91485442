/** Dense matrices, stored row by row, and their products with sparse ones. */
import type { Engine } from '../kernels/engine';
import { RowBuilder, toEngine, transpose, type SparseMatrix } from './sparse';

/** A B, for a dense B with rows of `width` entries. The result is in ordinary memory. */
function combineRows(
  engine: Engine,
  a: SparseMatrix,
  b: Float64Array,
  width: number,
): Float64Array {
  return engine.scoped(() => {
    const { rowCount, rowStart, columns, values } = toEngine(engine, a);
    const out = engine.f64(rowCount * width);
    engine.run(
      'denseCombineRows',
      rowCount,
      rowStart,
      columns,
      values,
      engine.f64From(b),
      width,
      out,
    );
    return out.slice();
  });
}

export function transposeDense(matrix: Float64Array, width: number): Float64Array {
  const height = matrix.length / width || 0;
  const result = new Float64Array(matrix.length);
  for (let first = 0; first < height; first += 16) {
    const last = Math.min(first + 16, height);
    for (let j = 0; j < width; j++) {
      for (let i = first; i < last; i++) result[j * height + i] = matrix[i * width + j];
    }
  }
  return result;
}

/** T' S T for a symmetric S. */
export function congruence(engine: Engine, t: SparseMatrix, s: Float64Array): Float64Array {
  const transposed = transpose(t);
  const half = transposeDense(combineRows(engine, transposed, s, t.rowCount), t.rowCount);
  return combineRows(engine, transposed, half, t.columnCount);
}

export function sparseProduct(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  const rows = new RowBuilder(b.columnCount);
  for (let i = 0; i < a.rowCount; i++) {
    for (let k = a.rowStart[i]; k < a.rowStart[i + 1]; k++) {
      const j = a.columns[k];
      for (let l = b.rowStart[j]; l < b.rowStart[j + 1]; l++)
        rows.add(b.columns[l], a.values[k] * b.values[l]);
    }
    rows.endRow();
  }
  return rows.finish();
}

/** Some rows of a matrix, with its columns renumbered; a column whose number is -1 is left out. */
export function submatrix(
  matrix: SparseMatrix,
  rows: Iterable<number>,
  columnCount: number = matrix.columnCount,
  renumber: (column: number) => number = (column) => column,
): SparseMatrix {
  const builder = new RowBuilder(columnCount);
  for (const i of rows) {
    for (let k = matrix.rowStart[i]; k < matrix.rowStart[i + 1]; k++) {
      const column = renumber(matrix.columns[k]);
      if (column >= 0) builder.add(column, matrix.values[k]);
    }
    builder.endRow();
  }
  return builder.finish();
}

/** A x, for a dense A in any memory with rows as long as x. */
export function denseProduct(matrix: Float64Array, x: Float64Array): Float64Array {
  const y = new Float64Array(matrix.length / x.length || 0);
  for (let i = 0, at = 0; i < y.length; i++) {
    let sum = 0;
    for (let j = 0; j < x.length; j++) sum += matrix[at++] * x[j];
    y[i] = sum;
  }
  return y;
}

export const allRows = ({ rowCount }: SparseMatrix): Iterable<number> => Array(rowCount).keys();

/** The columns that have entries, ascending, and the matrix on those alone. */
export function compactColumns(matrix: SparseMatrix): [used: Int32Array, SparseMatrix] {
  const used = Int32Array.from(new Set(matrix.columns)).sort();
  const place = new Map(Array.from(used, (column, i) => [column, i]));
  const columns = matrix.columns.map((column) => place.get(column)!);
  return [used, { ...matrix, columnCount: used.length, columns }];
}

export const denseAsSparse = (
  values: Float64Array,
  rowCount: number,
  columnCount: number,
): SparseMatrix => ({
  rowCount,
  columnCount,
  rowStart: Int32Array.from({ length: rowCount + 1 }, (_, i) => i * columnCount),
  columns: new Int32Array(values.length).map((_, k) => k % columnCount),
  values,
});

/** A symmetric matrix in the engine's memory, laid out for fast products in 32 or 64 bits. */
export class PackedSymmetric {
  private readonly entries: Float32Array | Float64Array;
  private readonly x: Float32Array | Float64Array;
  /** Each band of rows sums into its own vector, so the result does not depend on the threads. */
  private readonly parts: Float32Array | Float64Array;
  private readonly bands: Int32Array;
  private readonly kernel: string;

  constructor(
    private readonly engine: Engine,
    matrix: Float64Array,
    private readonly size: number,
    bits: 32 | 64,
  ) {
    const allocate = (length: number): Float32Array | Float64Array =>
      bits === 32 ? engine.f32(length) : engine.f64(length);
    const blocks = Math.ceil(size / 4);
    const lanes = 128 / bits;
    const bands = Math.min(16, Math.ceil((size / 700) ** 2));
    this.kernel = `denseSymmetric${bits}`;
    this.bands = engine.i32(bands + 1).fill(0);
    for (let b = 1; b <= bands; b++) this.bands[b] = Math.round(blocks * Math.sqrt(b / bands));
    this.x = allocate(4 * blocks);
    this.parts = allocate(4 * blocks * bands);
    // Four rows at a time up to their diagonal block, which is halved since it is used twice.
    this.entries = allocate(8 * blocks * (blocks + 1));
    for (let i = 0; i < size; i++) {
      const block = i >> 2;
      const start = 8 * block * (block + 1) + lanes * (i & 3);
      for (let j = 0; j < Math.min(size, 4 * block + 4); j++) {
        const value = matrix[i * size + j];
        this.entries[start + 4 * j - 3 * (j % lanes)] = j >> 2 === block ? value / 2 : value;
      }
    }
  }

  /** Overwrites y with A x; they may be the same array, in any memory. */
  apply(x: Float64Array, y: Float64Array): void {
    const { parts, size, bands } = this;
    const padded = this.x.length;
    this.x.set(x);
    this.engine.run(this.kernel, bands.length - 1, bands, this.entries, this.x, parts, padded);
    y.fill(0);
    for (let at = 0; at < parts.length; at += padded) {
      for (let i = 0; i < size; i++) y[i] += parts[at + i];
    }
  }
}
