// The dense work of the supernodal factorization. core/solvers/direct/panels.ts gives the layout.
import { getF64, setF64 } from './_memory';
import { threadIndex } from './thread';

export const PANEL_WIDTH: i32 = 96;
const PANEL_FIELDS: i32 = 8;

/** Positions in the plan that SparseCholesky writes. */
export enum Factor {
  Table,
  Rows,
  Updates,
  Data,
  Pivots,
  Order,
  Rank,
  RowStart,
  Columns,
  Scratch,
  ScratchBytes,
  Size,
  PanelCount,
}

/** Positions in a panel's entry of the table. */
export enum Field {
  First,
  Width,
  RowsAt,
  Height,
  DataAt,
  UpdatesFrom,
  UpdatesTo,
  OwedAt,
}

// @inline
export function part(plan: usize, which: Factor): usize {
  return <usize>load<u32>(plan + ((<usize>which) << 2));
}

// @inline
export function field(plan: usize, panel: i32, which: Field): i32 {
  return load<i32>(part(plan, Factor.Table) + ((<usize>(PANEL_FIELDS * panel + which)) << 2));
}

// @inline
export function padded(count: i32): i32 {
  return (count + 3) & ~3;
}

// @inline
export function dataOf(plan: usize, panel: i32): usize {
  return part(plan, Factor.Data) + ((<usize>field(plan, panel, Field.DataAt)) << 3);
}

// @inline
export function rowsOf(plan: usize, panel: i32): usize {
  return part(plan, Factor.Rows) + ((<usize>field(plan, panel, Field.RowsAt)) << 2);
}

// @inline
export function pivotsOf(plan: usize, panel: i32): usize {
  return part(plan, Factor.Pivots) + ((<usize>field(plan, panel, Field.First)) << 3);
}

// @inline
export function scratchOf(plan: usize): usize {
  return part(plan, Factor.Scratch) + <usize>threadIndex() * part(plan, Factor.ScratchBytes);
}

/** Interleaves up to four rows, each times the pivots, so that `subtractTile` streams through them. */
export function packTile(
  out: usize,
  rows: usize,
  stride: usize,
  count: i32,
  depth: i32,
  pivots: usize,
): void {
  for (let q = 0; q < 4; q++, rows += stride) {
    if (q < count) {
      for (let k = 0; k < depth; k++) setF64(out, 4 * k + q, getF64(rows, k) * getF64(pivots, k));
    } else {
      for (let k = 0; k < depth; k++) setF64(out, 4 * k + q, 0);
    }
  }
}

// @inline
function subtractPair(at: usize, values: v128): void {
  v128.store(at, f64x2.sub(v128.load(at), values));
}

// @inline
function subtractScattered(row: usize, offsets: usize, values: v128): void {
  const low = row + <usize>load<u32>(offsets);
  store<f64>(low, load<f64>(low) - f64x2.extract_lane(values, 0));
  const high = row + <usize>load<u32>(offsets, 4);
  store<f64>(high, load<f64>(high) - f64x2.extract_lane(values, 1));
}

/**
 * Takes the product of four rows at `a` with a packed tile from the rows t0 to t3, at four byte
 * offsets. The eight sums stay in registers.
 */
export function subtractTile(
  a: usize,
  stride: usize,
  b: usize,
  depth: i32,
  t0: usize,
  t1: usize,
  t2: usize,
  t3: usize,
  offsets: usize,
): void {
  let l0 = f64x2.splat(0);
  let h0 = l0,
    l1 = l0,
    h1 = l0,
    l2 = l0,
    h2 = l0,
    l3 = l0,
    h3 = l0;
  const twice = stride << 1;
  const thrice = twice + stride;
  for (const end = b + ((<usize>depth) << 5); b < end; b += 32, a += 8) {
    const low = v128.load(b);
    const high = v128.load(b, 16);
    let x = v128.load64_splat(a);
    l0 = f64x2.add(l0, f64x2.mul(x, low));
    h0 = f64x2.add(h0, f64x2.mul(x, high));
    x = v128.load64_splat(a + stride);
    l1 = f64x2.add(l1, f64x2.mul(x, low));
    h1 = f64x2.add(h1, f64x2.mul(x, high));
    x = v128.load64_splat(a + twice);
    l2 = f64x2.add(l2, f64x2.mul(x, low));
    h2 = f64x2.add(h2, f64x2.mul(x, high));
    x = v128.load64_splat(a + thrice);
    l3 = f64x2.add(l3, f64x2.mul(x, low));
    h3 = f64x2.add(h3, f64x2.mul(x, high));
  }
  const first = <usize>load<u32>(offsets);
  if (<usize>load<u32>(offsets, 4) === first + 8) {
    subtractPair(t0 + first, l0);
    subtractPair(t1 + first, l1);
    subtractPair(t2 + first, l2);
    subtractPair(t3 + first, l3);
  } else {
    subtractScattered(t0, offsets, l0);
    subtractScattered(t1, offsets, l1);
    subtractScattered(t2, offsets, l2);
    subtractScattered(t3, offsets, l3);
  }
  const third = <usize>load<u32>(offsets, 8);
  if (<usize>load<u32>(offsets, 12) === third + 8) {
    subtractPair(t0 + third, h0);
    subtractPair(t1 + third, h1);
    subtractPair(t2 + third, h2);
    subtractPair(t3 + third, h3);
  } else {
    subtractScattered(t0, offsets + 8, h0);
    subtractScattered(t1, offsets + 8, h1);
    subtractScattered(t2, offsets + 8, h2);
    subtractScattered(t3, offsets + 8, h3);
  }
}

/** Solves X D L' = tile in place, for the factored 4 x 4 block whose diagonal holds 1 / D. */
export function divideTile(tile: usize, block: usize, stride: usize): void {
  const r1 = block + stride,
    r2 = r1 + stride,
    r3 = r2 + stride;
  const l10 = load<f64>(r1),
    l20 = load<f64>(r2),
    l21 = load<f64>(r2, 8);
  const l30 = load<f64>(r3),
    l31 = load<f64>(r3, 8),
    l32 = load<f64>(r3, 16);
  for (let q = 0; q < 4; q++, tile += stride) {
    const y0 = load<f64>(tile);
    const y1 = load<f64>(tile, 8) - y0 * l10;
    const y2 = load<f64>(tile, 16) - y0 * l20 - y1 * l21;
    const y3 = load<f64>(tile, 24) - y0 * l30 - y1 * l31 - y2 * l32;
    store<f64>(tile, y0 * load<f64>(block));
    store<f64>(tile, y1 * load<f64>(r1, 8), 8);
    store<f64>(tile, y2 * load<f64>(r2, 16), 16);
    store<f64>(tile, y3 * load<f64>(r3, 24), 24);
  }
}

/** Factors the first `count` rows of a 4 x 4 diagonal block; the others are padding and stay 0. */
export function factorTile(block: usize, stride: usize, count: i32, pivots: usize): void {
  for (let j = 0; j < min(count, 4); j++) {
    const row = block + <usize>j * stride;
    for (let i = j; i < min(count, 4); i++) {
      const other = block + <usize>i * stride;
      let sum = getF64(other, j);
      for (let k = 0; k < j; k++) sum -= getF64(other, k) * getF64(pivots, k) * getF64(row, k);
      if (i > j) {
        setF64(other, j, sum * getF64(row, j));
      } else {
        setF64(pivots, j, sum);
        setF64(row, j, sum === 0 ? 0 : 1 / sum);
      }
    }
  }
}
