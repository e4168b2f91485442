// The supernodal L D L' factorization. See core/solvers/cholesky.ts.
import { getF64, getI32, setF64, setI32 } from './_memory';
import {
  dataOf,
  divideTile,
  Factor,
  factorTile,
  Field,
  field,
  packTile,
  padded,
  PANEL_WIDTH,
  part,
  pivotsOf,
  rowsOf,
  scratchOf,
  subtractTile,
} from './_panel';

const SHARED_ROWS: i32 = 128;
// A thread's scratch space: packed tiles, column offsets, a row for results that are not wanted,
// and the address in the present panel of each row of the matrix.
const OFFSETS_AT: usize = <usize>(8 * PANEL_WIDTH * PANEL_WIDTH);
const SPARE_ROW_AT: usize = OFFSETS_AT + <usize>(8 * PANEL_WIDTH);
const ADDRESSES_AT: usize = SPARE_ROW_AT + <usize>(8 * PANEL_WIDTH);

function firstAtLeast(rows: usize, low: i32, high: i32, row: i32): i32 {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (getI32(rows, middle) < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Subtracts what the rows `low` to `high` of `source` give the panel that starts at `first`. */
function subtractUpdate(
  plan: usize,
  source: i32,
  from: i32,
  to: i32,
  low: i32,
  high: i32,
  first: i32,
): void {
  const scratch = scratchOf(plan);
  const offsets = scratch + OFFSETS_AT,
    spare = scratch + SPARE_ROW_AT,
    addresses = scratch + ADDRESSES_AT;
  const depth = field(plan, source, Field.Width);
  const stride = (<usize>padded(depth)) << 3;
  const below = dataOf(plan, source) + <usize>padded(depth) * stride;
  const rows = rowsOf(plan, source);
  const tileBytes = (<usize>depth) << 5;
  for (let j = from, out = scratch; j < to; j += 4, out += tileBytes) {
    packTile(out, below + <usize>j * stride, stride, to - j, depth, pivotsOf(plan, source));
  }
  for (let j = 0; j < padded(to - from); j++) {
    setI32(offsets, j, (getI32(rows, min(from + j, to - 1)) - first) << 3);
  }
  for (let i = low; i < high; i += 4) {
    const t0 = <usize>getI32(addresses, getI32(rows, i));
    const t1 = i + 1 < high ? <usize>getI32(addresses, getI32(rows, i + 1)) : spare;
    const t2 = i + 2 < high ? <usize>getI32(addresses, getI32(rows, i + 2)) : spare;
    const t3 = i + 3 < high ? <usize>getI32(addresses, getI32(rows, i + 3)) : spare;
    const a = below + <usize>i * stride;
    for (let j = 0, b = scratch, end = min(to, i + 4) - from; j < end; j += 4, b += tileBytes) {
      subtractTile(a, stride, b, depth, t0, t1, t2, t3, offsets + ((<usize>j) << 2));
    }
  }
}

/**
 * Fills a panel's rows from the matrix and subtracts the earlier panels' updates: the rows `from`
 * to `to` of those below the diagonal block, and that block too if `diagonal`.
 */
function gather(plan: usize, values: usize, panel: i32, diagonal: bool, from: i32, to: i32): void {
  const first = field(plan, panel, Field.First),
    width = field(plan, panel, Field.Width);
  const stride = (<usize>padded(width)) << 3;
  const data = dataOf(plan, panel),
    rows = rowsOf(plan, panel);
  const below = data + <usize>padded(width) * stride;
  const addresses = scratchOf(plan) + ADDRESSES_AT;
  const start = diagonal ? data : below + <usize>from * stride;
  memory.fill(start, 0, below + <usize>padded(to) * stride - start);
  for (let i = 0; i < width; i++) setI32(addresses, first + i, <i32>(data + <usize>i * stride));
  for (let i = from; i < to; i++)
    setI32(addresses, getI32(rows, i), <i32>(below + <usize>i * stride));
  const lowRow = diagonal ? first : getI32(rows, from);
  const highRow = to > from ? getI32(rows, to - 1) + 1 : first + width;

  const rank = part(plan, Factor.Rank),
    columns = part(plan, Factor.Columns);
  const rowStart = part(plan, Factor.RowStart);
  for (let j = 0; j < width; j++) {
    const original = getI32(part(plan, Factor.Order), first + j);
    for (let k = getI32(rowStart, original), end = getI32(rowStart, original + 1); k < end; k++) {
      const row = getI32(rank, getI32(columns, k));
      if (row >= lowRow && row < highRow)
        setF64(<usize>getI32(addresses, row), j, getF64(values, k));
    }
  }

  const updates = part(plan, Factor.Updates);
  for (
    let u = field(plan, panel, Field.UpdatesFrom);
    u < field(plan, panel, Field.UpdatesTo);
    u += 3
  ) {
    const source = getI32(updates, u),
      begin = getI32(updates, u + 1);
    const height = field(plan, source, Field.Height);
    const low = diagonal ? begin : firstAtLeast(rowsOf(plan, source), begin, height, lowRow);
    const high = firstAtLeast(rowsOf(plan, source), low, height, highRow);
    if (low < high) subtractUpdate(plan, source, begin, getI32(updates, u + 2), low, high, first);
  }
}

/** Finishes the rows `from` to `to`, counted from the top of the padded diagonal block. */
function divide(plan: usize, panel: i32, from: i32, to: i32): void {
  const width = field(plan, panel, Field.Width);
  const side = padded(width);
  const stride = (<usize>side) << 3;
  const data = dataOf(plan, panel),
    pivots = pivotsOf(plan, panel);
  const packed = scratchOf(plan),
    offsets = packed + OFFSETS_AT;
  for (let j = 0; j < side; j++) setI32(offsets, j, j << 3);
  for (let j = 0; j < min(from, side); j += 4) {
    packTile(packed + <usize>j * stride, data + <usize>j * stride, stride, width - j, j, pivots);
  }
  for (let i = from; i < to; i += 4) {
    const t0 = data + <usize>i * stride,
      t1 = t0 + stride,
      t2 = t1 + stride,
      t3 = t2 + stride;
    for (let j = 0; j < side && j <= i; j += 4) {
      const tile = packed + <usize>j * stride,
        at = (<usize>j) << 3;
      if (j === i) packTile(tile, t0, stride, width - j, j, pivots);
      if (j > 0) subtractTile(t0, stride, tile, j, t0, t1, t2, t3, offsets + ((<usize>j) << 2));
      if (j === i) factorTile(t0 + at, stride, width - j, pivots + at);
      else divideTile(t0 + at, data + <usize>j * stride + at, stride);
    }
  }
}

export function choleskySubtrees(task: i32, plan: usize, values: usize, subtrees: usize): void {
  for (let panel = getI32(subtrees, 2 * task); panel < getI32(subtrees, 2 * task + 1); panel++) {
    const height = field(plan, panel, Field.Height);
    gather(plan, values, panel, true, 0, height);
    divide(plan, panel, 0, padded(field(plan, panel, Field.Width)) + height);
  }
}

/** Task 0 takes the diagonal block, and factors it too. */
export function choleskyGather(task: i32, plan: usize, values: usize, panel: i32): void {
  const to = min(task * SHARED_ROWS, field(plan, panel, Field.Height));
  gather(plan, values, panel, task === 0, max(task - 1, 0) * SHARED_ROWS, to);
  if (task === 0) divide(plan, panel, 0, field(plan, panel, Field.Width));
}

export function choleskyDivide(task: i32, plan: usize, panel: i32): void {
  const side = padded(field(plan, panel, Field.Width));
  const to = min((task + 1) * SHARED_ROWS, field(plan, panel, Field.Height));
  divide(plan, panel, side + task * SHARED_ROWS, side + to);
}
