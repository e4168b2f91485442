// Trilinear interpolation P between levels, and its transpose. Node 0 of a level is always zero.
import { chunkEnd, chunkStart } from './_chunks';
import {
  BLOCK_BYTES,
  BLOCKS_X,
  HELD,
  heldLanes,
  heldMask,
  NODE_ROWS,
  NODE_RUNS,
  NY,
  NZ,
  ROWS_OFFSET,
  threadScratch,
  table,
} from './_grid';
import {
  CHILD_PLACE,
  LEVEL_TILES,
  MAP,
  placeOf,
  NODES,
  STEPS,
  STRIDE_Y,
  STRIDE_Z,
  withoutFourth,
} from './_level';
import { getF32, getF64, getI32, setF32, setF64 } from './_memory';

/** The address in the map of node (0, j, k). */
// @inline
function mapRow(level: usize, j: i32, k: i32): usize {
  return (
    table(level, MAP) +
    ((<usize>(1 + (j + 1) * getI32(level, STRIDE_Y) + (k + 1) * getI32(level, STRIDE_Z))) << 2)
  );
}

// @inline
function valueAt(place: usize, x: usize): v128 {
  return v128.load(x + ((<usize>load<u32>(place)) << 4));
}

// @inline
function half(x: v128): v128 {
  return f32x4.mul(f32x4.splat(0.5), x);
}

// @inline
function addScaled(to: usize, from: usize, weight: v128, offset: usize): void {
  v128.store(
    to + offset,
    f32x4.add(v128.load(to + offset), f32x4.mul(weight, v128.load(from + offset))),
  );
}

function restrictRow(grid: usize, level: usize, cj: i32, ck: i32, r: usize, b: usize): void {
  const ny = getI32(grid, NY),
    rows = table(grid, NODE_ROWS);
  const sums = threadScratch(grid) + ROWS_OFFSET;
  let start = getI32(grid, BLOCKS_X),
    end = -1;
  for (let k = max(2 * ck - 1, 0); k <= min(2 * ck + 1, getI32(grid, NZ)); k++) {
    for (let j = max(2 * cj - 1, 0); j <= min(2 * cj + 1, ny); j++) {
      const weight = f32x4.splat((j & 1 ? <f32>0.5 : 1) * (k & 1 ? <f32>0.5 : 1));
      const row = j + (ny + 1) * k;
      for (let i = getI32(rows, row); i < getI32(rows, row + 1); i++) {
        const run = table(grid, NODE_RUNS) + 12 * <usize>i;
        start = min(start, getI32(run, 0));
        end = max(end, getI32(run, 0) + getI32(run, 1));
        let to = sums + table(run, 0) * BLOCK_BYTES,
          from = r + table(run, 2) * BLOCK_BYTES;
        for (
          const stop = to + table(run, 1) * BLOCK_BYTES;
          to < stop;
          to += BLOCK_BYTES, from += BLOCK_BYTES
        ) {
          addScaled(to, from, weight, 0);
          addScaled(to, from, weight, 16);
          addScaled(to, from, weight, 32);
        }
      }
    }
  }
  const places = mapRow(level, cj, ck);
  const zero = f32x4.splat(0);
  let before = zero;
  // One block past the end collects the last node's share.
  for (let block = start; block <= end; block++) {
    const at = sums + <usize>block * BLOCK_BYTES;
    const x = v128.load(at),
      y = v128.load(at, 16),
      z = v128.load(at, 32);
    v128.store(at, zero);
    v128.store(at, zero, 16);
    v128.store(at, zero, 32);
    const xy01 = v128.shuffle<f32>(x, y, 0, 4, 1, 5),
      xy23 = v128.shuffle<f32>(x, y, 2, 6, 3, 7);
    const first = v128.shuffle<f32>(xy01, z, 0, 1, 4, 4),
      second = v128.shuffle<f32>(xy01, z, 2, 3, 5, 5);
    const third = v128.shuffle<f32>(xy23, z, 0, 1, 6, 6);
    const fourth = v128.shuffle<f32>(xy23, z, 2, 3, 7, 7);
    const even = table(places, 2 * block),
      odd = table(places, 2 * block + 1);
    if (even)
      v128.store(b + (even << 4), withoutFourth(f32x4.add(first, half(f32x4.add(before, second)))));
    if (odd)
      v128.store(b + (odd << 4), withoutFourth(f32x4.add(third, half(f32x4.add(second, fourth)))));
    before = fourth;
  }
}

/** b = P' r, from the fine grid to the first coarse level, `perTask` coarse rows at a time. */
export function gridRestrict(
  task: i32,
  grid: usize,
  level: usize,
  perTask: i32,
  r: usize,
  b: usize,
): void {
  const width = (getI32(grid, NY) + 3) >> 1,
    count = width * ((getI32(grid, NZ) + 3) >> 1);
  for (let row = task * perTask, end = min(row + perTask, count); row < end; row++) {
    restrictRow(grid, level, row % width, row / width, r, b);
  }
}

/** The mean of the coarse values around a fine row, at one place along it. */
// @inline
function rowMean(place: usize, toJ: usize, toK: usize, e: usize): v128 {
  const near = f32x4.add(valueAt(place, e), valueAt(place + toJ, e));
  const far = f32x4.add(valueAt(place + toK, e), valueAt(place + toK + toJ, e));
  return f32x4.mul(f32x4.splat(0.25), f32x4.add(near, far));
}

// @inline
function addFree(at: usize, lanes: v128, axis: usize, value: v128): void {
  v128.store(
    at + 16 * axis,
    f32x4.add(v128.load(at + 16 * axis), v128.andnot(value, heldMask(lanes, <i32>axis))),
  );
}

/** x += P e, from the first coarse level to the fine grid, `perTask` fine rows at a time. */
export function gridProlong(
  task: i32,
  grid: usize,
  level: usize,
  perTask: i32,
  e: usize,
  x: usize,
): void {
  const width = getI32(grid, NY) + 1,
    count = width * (getI32(grid, NZ) + 1);
  const rows = table(grid, NODE_ROWS),
    held = table(grid, HELD);
  for (let row = task * perTask, last = min(row + perTask, count); row < last; row++) {
    const j = row % width,
      k = row / width;
    const toJ: usize = j & 1 ? table(level, STRIDE_Y) << 2 : 0,
      toK: usize = k & 1 ? table(level, STRIDE_Z) << 2 : 0;
    for (let i = getI32(rows, row); i < getI32(rows, row + 1); i++) {
      const run = table(grid, NODE_RUNS) + 12 * <usize>i;
      let place = mapRow(level, j >> 1, k >> 1) + (table(run, 0) << 3);
      let n0 = rowMean(place, toJ, toK, e);
      for (
        let block = getI32(run, 2), end = block + getI32(run, 1);
        block < end;
        block++, place += 8
      ) {
        const n2 = rowMean(place + 4, toJ, toK, e),
          next = rowMean(place + 8, toJ, toK, e);
        const n1 = half(f32x4.add(n0, n2)),
          n3 = half(f32x4.add(n2, next));
        const xy01 = v128.shuffle<f32>(n0, n1, 0, 4, 1, 5),
          xy23 = v128.shuffle<f32>(n2, n3, 0, 4, 1, 5);
        const z01 = v128.shuffle<f32>(n0, n1, 2, 6, 3, 7),
          z23 = v128.shuffle<f32>(n2, n3, 2, 6, 3, 7);
        const at = x + <usize>block * BLOCK_BYTES,
          lanes = heldLanes(held, block);
        addFree(at, lanes, 0, v128.shuffle<f64>(xy01, xy23, 0, 2));
        addFree(at, lanes, 1, v128.shuffle<f64>(xy01, xy23, 1, 3));
        addFree(at, lanes, 2, v128.shuffle<f64>(z01, z23, 0, 2));
        n0 = next;
      }
    }
  }
}

// @inline
function hatAlongX(place: usize, r: usize): v128 {
  return f32x4.add(
    valueAt(place, r),
    half(f32x4.add(valueAt(place - 4, r), valueAt(place + 4, r))),
  );
}

// @inline
function hatInPlane(place: usize, toJ: usize, r: usize): v128 {
  return f32x4.add(
    hatAlongX(place, r),
    half(f32x4.add(hatAlongX(place - toJ, r), hatAlongX(place + toJ, r))),
  );
}

/** b = P' r between two coarse levels. A task is `perTask` tiles of the coarser one. */
export function levelRestrict(
  task: i32,
  coarse: usize,
  perTask: i32,
  fine: usize,
  r: usize,
  b: usize,
): void {
  const tiles = table(coarse, LEVEL_TILES);
  const toJ = table(fine, STEPS + 16),
    toK = table(fine, STEPS + 22);
  for (
    let node = table(tiles, task * perTask), end = table(tiles, (task + 1) * perTask);
    node < end;
    node++
  ) {
    const place = placeOf(fine, table(coarse, NODES), node, CHILD_PLACE);
    const around = f32x4.add(hatInPlane(place - toK, toJ, r), hatInPlane(place + toK, toJ, r));
    v128.store(b + (node << 4), f32x4.add(hatInPlane(place, toJ, r), half(around)));
  }
}

/** x += P e and r = 0 between coarse levels; `parents` has 8 * place + odd axes for each finer node. */
export function levelProlong(
  task: i32,
  fine: usize,
  perTask: i32,
  coarse: usize,
  parents: usize,
  e: usize,
  x: usize,
  r: usize,
): void {
  const tiles = table(fine, LEVEL_TILES);
  for (
    let node = table(tiles, task * perTask), end = table(tiles, (task + 1) * perTask);
    node < end;
    node++
  ) {
    const parent = table(parents, <i32>node);
    const place = table(coarse, MAP) + ((parent >> 3) << 2);
    const toJ = ((parent >> 1) & 1) * table(coarse, STEPS + 16),
      toK = ((parent >> 2) & 1) * table(coarse, STEPS + 22);
    const sum = f32x4.add(
      rowMean(place, toJ, toK, e),
      rowMean(place + ((parent & 1) << 2), toJ, toK, e),
    );
    v128.store(x + (node << 4), f32x4.add(v128.load(x + (node << 4)), half(sum)));
    v128.store(r + (node << 4), f32x4.splat(0));
  }
}

/** A level's vector as 64-bit triples without node 0, for the direct solver. */
export function levelWiden(_task: i32, count: i32, from: usize, to: usize): void {
  for (let i = 0; i < 3 * (count - 1); i++) setF64(to, i, getF32(from, 4 + i + i / 3));
}

export function levelNarrow(_task: i32, count: i32, from: usize, to: usize): void {
  for (let i = 0; i < 3 * (count - 1); i++) setF32(to, 4 + i + i / 3, <f32>getF64(from, i));
}

/** A level's links as the 64-bit entries of a sparse matrix. A source is one more than an index, or 0. */
export function levelGatherLinks(
  task: i32,
  count: i32,
  sources: usize,
  links: usize,
  to: usize,
): void {
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    const source = getI32(sources, i);
    setF64(to, i, source > 0 ? getF32(links, source - 1) : 0);
  }
}
