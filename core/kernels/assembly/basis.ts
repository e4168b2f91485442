// Products of a tall block of vectors, stored end to end, with a few others. See solvers/subspace.ts.
import { addF64 } from './_memory';
import { sumOfPair } from './_pairs';
import { threadIndex } from './thread';

/** Rows per task and per pass through the cache; equal to those in solvers/subspace.ts. */
const TASK_ROWS: i32 = 8192;
const TILE_ROWS: i32 = 128;

// @inline
function plus(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Adds the products of two vectors of the basis with four others to a 2 x 4 corner of `out`. */
function projectTile(
  a: usize,
  b: usize,
  z: usize,
  stride: usize,
  bytes: usize,
  out: usize,
  next: usize,
): void {
  const zero = f64x2.splat(0);
  let a0 = zero,
    a1 = zero,
    a2 = zero,
    a3 = zero,
    b0 = zero,
    b1 = zero,
    b2 = zero,
    b3 = zero;
  const z1 = z + stride,
    z2 = z1 + stride,
    z3 = z2 + stride;
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = v128.load(a + at),
      y = v128.load(b + at);
    let other = v128.load(z + at);
    a0 = plus(a0, x, other);
    b0 = plus(b0, y, other);
    other = v128.load(z1 + at);
    a1 = plus(a1, x, other);
    b1 = plus(b1, y, other);
    other = v128.load(z2 + at);
    a2 = plus(a2, x, other);
    b2 = plus(b2, y, other);
    other = v128.load(z3 + at);
    a3 = plus(a3, x, other);
    b3 = plus(b3, y, other);
  }
  addF64(out, 0, sumOfPair(a0));
  addF64(out, 1, sumOfPair(a1));
  addF64(out, 2, sumOfPair(a2));
  addF64(out, 3, sumOfPair(a3));
  addF64(next, 0, sumOfPair(b0));
  addF64(next, 1, sumOfPair(b1));
  addF64(next, 2, sumOfPair(b2));
  addF64(next, 3, sumOfPair(b3));
}

/**
 * Adds V' Z over the task's rows to the task's own `count` x `width` block of `out`.
 * `length` and `count` are even, and `width` is a multiple of four.
 */
export function basisProject(
  task: i32,
  length: i32,
  basis: usize,
  count: i32,
  others: usize,
  width: i32,
  out: usize,
): void {
  const stride = (<usize>length) << 3,
    row = (<usize>width) << 3;
  const end = min((task + 1) * TASK_ROWS, length);
  out += <usize>(task * count) * row;
  for (let first = task * TASK_ROWS; first < end; first += 4 * TILE_ROWS) {
    const at = (<usize>first) << 3,
      bytes = (<usize>min(4 * TILE_ROWS, end - first)) << 3;
    for (let i: usize = 0; i < <usize>count; i += 2) {
      const a = basis + i * stride + at;
      for (let j: usize = 0; j < <usize>width; j += 4) {
        const corner = out + i * row + 8 * j;
        projectTile(a, a + stride, others + j * stride + at, stride, bytes, corner, corner + row);
      }
    }
  }
}

/**
 * Overwrites `width` vectors at `out`, which may lie in the basis, with V C. The columns of C are
 * stored end to end, and `length` is a multiple of eight.
 */
export function basisCombine(
  task: i32,
  length: i32,
  basis: usize,
  count: i32,
  factors: usize,
  width: i32,
  out: usize,
  scratch: usize,
): void {
  const stride = (<usize>length) << 3,
    tile = (<usize>TILE_ROWS) << 3,
    column = (<usize>count) << 3;
  const end = min((task + 1) * TASK_ROWS, length);
  scratch += <usize>(threadIndex() * count) * tile;
  for (let first = task * TASK_ROWS; first < end; first += TILE_ROWS) {
    const start = (<usize>first) << 3,
      bytes = (<usize>min(TILE_ROWS, end - first)) << 3;
    // Eight rows of every vector lie together in the copy, so the sums below read it in order.
    for (let i: usize = 0; i < <usize>count; i++) {
      let to = scratch + 64 * i;
      for (
        let from = basis + i * stride + start, last = from + bytes;
        from < last;
        from += 64, to += 8 * column
      ) {
        v128.store(to, v128.load(from));
        v128.store(to, v128.load(from, 16), 16);
        v128.store(to, v128.load(from, 32), 32);
        v128.store(to, v128.load(from, 48), 48);
      }
    }
    for (let j: usize = 0; j < <usize>width; j++) {
      let from = scratch;
      for (let to = out + j * stride + start, last = to + bytes; to < last; to += 64) {
        let s0 = f64x2.splat(0),
          s1 = s0,
          s2 = s0,
          s3 = s0;
        for (let c = factors + j * column, stop = c + column; c < stop; c += 8, from += 64) {
          const factor = v128.load64_splat(c);
          s0 = plus(s0, factor, v128.load(from));
          s1 = plus(s1, factor, v128.load(from, 16));
          s2 = plus(s2, factor, v128.load(from, 32));
          s3 = plus(s3, factor, v128.load(from, 48));
        }
        v128.store(to, s0);
        v128.store(to, s1, 16);
        v128.store(to, s2, 32);
        v128.store(to, s3, 48);
      }
    }
  }
}
