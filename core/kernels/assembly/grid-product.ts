// The matrix-free product on the fine grid, fused with whatever is done to its result.
//
// A task is a tile of node rows. It visits every row of cells that touches them, adding forces to
// a ring of rows in its own scratch space, and finishes each node row as soon as it is complete.
// Tiles therefore never write to the same place, and each node's sum has one fixed order,
// wherever a tile is cut. The last task in each thread's lane helps with the tiles still under way.
import { addRunForces, FROM_BLOCKS, FROM_NODES, toFaceModes } from './_cells';
import {
  BLOCK_BYTES,
  BLOCK_NODES,
  BLOCKS_X,
  CELL_ROWS,
  CELL_RUNS,
  HELD,
  heldLanes,
  heldMask,
  highHalf,
  LANE_TASKS,
  lowHalf,
  NODE_ROWS,
  NODE_RUNS,
  NY,
  NZ,
  ROW_SUMS,
  ROWS_OFFSET,
  threadScratch,
  table,
  TILE_COUNT,
  TILES,
} from './_grid';
import { getI32, setF64 } from './_memory';
import { claimPlane, endOf, nextOf, NO_SHARE, offer, shareOf, steal, tileOf } from './_shares';
import { sumOfPair } from './_pairs';

const SMOOTH = 0;
const RESIDUAL = 1;
const PRODUCT = 2;
const NODAL_PRODUCT = 3;

/** Reads a finished force and clears its place for the ring's next turn. */
// @inline
function take(at: usize, offset: usize): v128 {
  const value = v128.load(at + offset);
  v128.store(at + offset, f32x4.splat(0));
  return value;
}

// @inline
function freeResidual(forces: usize, b: usize, lanes: v128, axis: usize): v128 {
  return v128.andnot(
    f32x4.sub(v128.load(b + 16 * axis), take(forces, 16 * axis)),
    heldMask(lanes, <i32>axis),
  );
}

// @inline
function smoothAxis(
  forces: usize,
  x: usize,
  b: usize,
  out: usize,
  lanes: v128,
  step: v128,
  axis: usize,
): v128 {
  const next = f32x4.add(
    v128.load(x + 16 * axis),
    f32x4.mul(step, freeResidual(forces, b, lanes, axis)),
  );
  v128.store(out + 16 * axis, next);
  return f32x4.mul(next, v128.load(b + 16 * axis));
}

function finishSmooth(
  forces: usize,
  block: i32,
  end: i32,
  held: usize,
  x: usize,
  b: usize,
  out: usize,
  inverse: usize,
  weights: usize,
): f64 {
  const wx = v128.load32_splat(weights),
    wy = v128.load32_splat(weights, 4),
    wz = v128.load32_splat(weights, 8);
  let sum = f32x4.splat(0);
  for (; block < end; block++, forces += BLOCK_BYTES) {
    const at = <usize>block * BLOCK_BYTES;
    const lanes = heldLanes(held, block);
    const d = v128.load(inverse + ((<usize>block) << 4));
    const px = smoothAxis(forces, x + at, b + at, out + at, lanes, f32x4.mul(wx, d), 0);
    const py = smoothAxis(forces, x + at, b + at, out + at, lanes, f32x4.mul(wy, d), 1);
    const pz = smoothAxis(forces, x + at, b + at, out + at, lanes, f32x4.mul(wz, d), 2);
    sum = f32x4.add(sum, f32x4.add(f32x4.add(px, py), pz));
  }
  return sumOfPair(f64x2.add(lowHalf(sum), highHalf(sum)));
}

function finishResidual(
  forces: usize,
  block: i32,
  end: i32,
  held: usize,
  b: usize,
  out: usize,
): void {
  for (; block < end; block++, forces += BLOCK_BYTES) {
    const at = <usize>block * BLOCK_BYTES;
    const lanes = heldLanes(held, block);
    v128.store(out + at, freeResidual(forces, b + at, lanes, 0));
    v128.store(out + at, freeResidual(forces, b + at, lanes, 1), 16);
    v128.store(out + at, freeResidual(forces, b + at, lanes, 2), 32);
  }
}

// @inline
function productAxis(
  forces: usize,
  p: usize,
  low: usize,
  high: usize,
  lanes: v128,
  axis: usize,
): v128 {
  const mask = heldMask(lanes, <i32>axis);
  const first = v128.andnot(take(forces, 16 * axis), i64x2.extend_low_i32x4_s(mask));
  const second = v128.andnot(take(forces, 48 + 16 * axis), i64x2.extend_high_i32x4_s(mask));
  v128.store(low + 16 * axis, first);
  v128.store(high + 16 * axis, second);
  return f64x2.add(
    f64x2.mul(first, lowHalf(v128.load64_zero(p + 16 * axis))),
    f64x2.mul(second, lowHalf(v128.load64_zero(p + (16 * axis + 8)))),
  );
}

function finishProduct(
  forces: usize,
  block: i32,
  end: i32,
  held: usize,
  p: usize,
  low: usize,
  high: usize,
): f64 {
  let sum = f64x2.splat(0);
  for (; block < end; block++, forces += 2 * BLOCK_BYTES) {
    const at = <usize>block * BLOCK_BYTES;
    const lanes = heldLanes(held, block);
    const px = productAxis(forces, p + at, low + at, high + at, lanes, 0);
    const py = productAxis(forces, p + at, low + at, high + at, lanes, 1);
    const pz = productAxis(forces, p + at, low + at, high + at, lanes, 2);
    sum = f64x2.add(sum, f64x2.add(f64x2.add(px, py), pz));
  }
  return sumOfPair(sum);
}

/** The ring's place for a node row; rows of other tiles all go to one spare row. */
// @inline
function ringRow(ring: usize, rowBytes: usize, j: i32, k: i32, width: i32, depth: i32): usize {
  const owned = <u32>j < <u32>width && <u32>k < <u32>depth;
  return ring + rowBytes * <usize>(owned ? (j + width * k) % (width + 2) : width + 2);
}

function sweepShare<T>(
  share: i64,
  grid: usize,
  mode: i32,
  scales: usize,
  constants: usize,
  x: usize,
  b: usize,
  out: usize,
  inverse: usize,
  weights: usize,
): void {
  const tile = table(grid, TILES) + ((<usize>tileOf(share)) << 4);
  const j0 = getI32(tile, 0),
    width = getI32(tile, 1),
    k0 = nextOf(share),
    depth = endOf(share) - k0;
  const ny = getI32(grid, NY),
    nz = getI32(grid, NZ);
  const blockBytes: usize = 12 * sizeof<T>();
  const rowBytes = table(grid, BLOCKS_X) * blockBytes;
  const modes = threadScratch(grid);
  const ring = modes + ROWS_OFFSET;
  const held = table(grid, HELD);

  offer(grid, share);
  let k = max(k0 - 1, 0);
  for (; k < k0 || claimPlane(grid); k++) {
    for (let j = max(j0 - 1, 0); j < j0 + width; j++) {
      const own = ringRow(ring, rowBytes, j - j0, k - k0, width, depth);
      if (j < ny && k < nz) {
        const rows = table(grid, CELL_ROWS) + ((<usize>(j + ny * k)) << 2);
        for (let r = getI32(rows, 0); r < getI32(rows, 1); r++) {
          const run = table(grid, CELL_RUNS) + 12 * <usize>r;
          const start = table(run, 0) * blockBytes;
          const end = modes + table(run, 1) * 4 * sizeof<T>();
          const nodes = table(grid, BLOCK_NODES) + (table(run, 2) << 4);
          const stride: usize = mode === NODAL_PRODUCT ? 2 * BLOCK_BYTES : BLOCK_BYTES;
          const x00 = x + stride * table(nodes, 0),
            x10 = x + stride * table(nodes, 1);
          const x01 = x + stride * table(nodes, 2),
            x11 = x + stride * table(nodes, 3);
          if (sizeof<T>() === 8 && mode === NODAL_PRODUCT)
            toFaceModes<T>(x00, x10, x01, x11, FROM_NODES, modes, end);
          else toFaceModes<T>(x00, x10, x01, x11, FROM_BLOCKS, modes, end);
          addRunForces<T>(
            modes,
            end,
            scales + table(run, 2) * 4 * sizeof<T>(),
            constants,
            start + own,
            start + ringRow(ring, rowBytes, j - j0 + 1, k - k0, width, depth),
            start + ringRow(ring, rowBytes, j - j0, k - k0 + 1, width, depth),
            start + ringRow(ring, rowBytes, j - j0 + 1, k - k0 + 1, width, depth),
          );
        }
      }
      if (j < j0 || k < k0) continue;
      const row = j + (ny + 1) * k;
      const rows = table(grid, NODE_ROWS);
      let sum: f64 = 0;
      for (let r = getI32(rows, row); r < getI32(rows, row + 1); r++) {
        const run = table(grid, NODE_RUNS) + 12 * <usize>r;
        const forces = own + table(run, 0) * blockBytes;
        const block = getI32(run, 2),
          end = block + getI32(run, 1);
        // A nodal product has no 32-bit input to be multiplied with, and its sum is not used.
        if (sizeof<T>() === 8)
          sum += finishProduct(forces, block, end, held, mode === PRODUCT ? x : b, b, out);
        else if (mode === RESIDUAL) finishResidual(forces, block, end, held, b, out);
        else sum += finishSmooth(forces, block, end, held, x, b, out, inverse, weights);
      }
      setF64(table(grid, ROW_SUMS), row, sum);
    }
  }
  // A share that was cut short has begun the rows of its next plane.
  const dirty = k < k0 + depth ? 0 : width + 2;
  memory.fill(ring + rowBytes * <usize>dirty, 0, rowBytes * <usize>(width + 3 - dirty));
}

function sweepTile<T>(
  task: i32,
  grid: usize,
  mode: i32,
  scales: usize,
  constants: usize,
  x: usize,
  b: usize,
  out: usize,
  inverse: usize,
  weights: usize,
): void {
  const tileCount = getI32(grid, TILE_COUNT);
  const laneTasks = getI32(grid, LANE_TASKS);
  const helps = task % laneTasks === laneTasks - 1;
  const index = task - task / laneTasks;
  const tile = table(grid, TILES) + ((<usize>index) << 4);
  let share = NO_SHARE;
  if (helps) share = steal(grid);
  else if (index < tileCount)
    share = shareOf(index, getI32(tile, 2), getI32(tile, 2) + getI32(tile, 3));
  for (; share !== NO_SHARE; share = helps ? steal(grid) : NO_SHARE) {
    sweepShare<T>(share, grid, mode, scales, constants, x, b, out, inverse, weights);
  }
}

/** out = x + w D^-1 (b - K x), with a weight w for each axis. The row sums hold b.out. */
export function gridSmooth(
  task: i32,
  grid: usize,
  scales: usize,
  constants: usize,
  x: usize,
  b: usize,
  out: usize,
  inverse: usize,
  weights: usize,
): void {
  sweepTile<f32>(task, grid, SMOOTH, scales, constants, x, b, out, inverse, weights);
}

/** out = b - K x */
export function gridResidual(
  task: i32,
  grid: usize,
  scales: usize,
  constants: usize,
  x: usize,
  b: usize,
  out: usize,
): void {
  sweepTile<f32>(task, grid, RESIDUAL, scales, constants, x, b, out, 0, 0);
}

/** (low, high) = K p in 64 bits, for a 32-bit p. The row sums hold p.Kp. */
export function gridProduct(
  task: i32,
  grid: usize,
  scales: usize,
  constants: usize,
  p: usize,
  low: usize,
  high: usize,
): void {
  sweepTile<f64>(task, grid, PRODUCT, scales, constants, p, low, high, 0, 0);
}

/** (low, high) = K u, for a u in the model's own order. */
export function gridNodalProduct(
  task: i32,
  grid: usize,
  scales: usize,
  constants: usize,
  u: usize,
  low: usize,
  high: usize,
): void {
  sweepTile<f64>(task, grid, NODAL_PRODUCT, scales, constants, u, low, high, 0, 0);
}
