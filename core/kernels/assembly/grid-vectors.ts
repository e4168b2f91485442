// The vector steps of conjugate gradients on the fine grid, by node; see core/fem/grid/solver.ts.
// A 64-bit vector in blocks is two arrays: `low` has each block's first two nodes, `high` the others.
import { chunkEnd, chunkStart } from './_chunks';
import { BLOCK_BYTES, heldLanes, heldMask, highHalf, lowHalf } from './_grid';
import { getF64, getU8, setF64 } from './_memory';
import { sumOfPair } from './_pairs';

// @inline
function lessScaled(r: usize, q: usize, alpha: v128): v128 {
  const next = f64x2.sub(v128.load(r), f64x2.mul(alpha, v128.load(q)));
  v128.store(r, next);
  return next;
}

// @inline
function stepAxis(
  at: usize,
  rLow: usize,
  rHigh: usize,
  qLow: usize,
  qHigh: usize,
  b: usize,
  alpha: v128,
  scale: v128,
  step: v128,
): v128 {
  const low = lessScaled(rLow + at, qLow + at, alpha),
    high = lessScaled(rHigh + at, qHigh + at, alpha);
  const narrow = v128.shuffle<f64>(
    f32x4.demote_f64x2_zero(f64x2.mul(scale, low)),
    f32x4.demote_f64x2_zero(f64x2.mul(scale, high)),
    0,
    2,
  );
  v128.store(b + at, narrow);
  v128.store(qLow + at, f32x4.mul(step, narrow));
  return f64x2.add(f64x2.mul(low, low), f64x2.mul(high, high));
}

/** r -= alpha q; b = scale r; and the cycle's first guess w D^-1 b replaces qLow. Returns r.r. */
export function gridStep(
  task: i32,
  count: i32,
  rLow: usize,
  rHigh: usize,
  qLow: usize,
  qHigh: usize,
  b: usize,
  inverse: usize,
  weights: usize,
  alpha: f64,
  scale: f64,
): f64 {
  const alphas = f64x2.splat(alpha),
    scales = f64x2.splat(scale);
  const wx = v128.load32_splat(weights),
    wy = v128.load32_splat(weights, 4),
    wz = v128.load32_splat(weights, 8);
  let sum = f64x2.splat(0);
  for (let node = chunkStart(task), end = chunkEnd(task, count); node < end; node += 4) {
    const at: usize = 12 * <usize>node;
    const d = v128.load(inverse + 4 * <usize>node);
    const x = stepAxis(at, rLow, rHigh, qLow, qHigh, b, alphas, scales, f32x4.mul(wx, d));
    const y = stepAxis(at + 16, rLow, rHigh, qLow, qHigh, b, alphas, scales, f32x4.mul(wy, d));
    const z = stepAxis(at + 32, rLow, rHigh, qLow, qHigh, b, alphas, scales, f32x4.mul(wz, d));
    sum = f64x2.add(sum, f64x2.add(f64x2.add(x, y), z));
  }
  return sumOfPair(sum);
}

/** u += (x, y, z) for two nodes in the model's order. */
// @inline
function addPair(u: usize, x: v128, y: v128, z: v128): void {
  v128.store(u, f64x2.add(v128.load(u), v128.shuffle<f64>(x, y, 0, 2)));
  v128.store(u, f64x2.add(v128.load(u, 16), v128.shuffle<f64>(z, x, 0, 3)), 16);
  v128.store(u, f64x2.add(v128.load(u, 32), v128.shuffle<f64>(y, z, 1, 3)), 32);
}

/** u += alpha p; then p = z + beta p. */
export function gridAdvance(
  task: i32,
  count: i32,
  u: usize,
  p: usize,
  z: usize,
  alpha: f64,
  beta: f32,
): void {
  const a = f64x2.splat(alpha),
    betas = f32x4.splat(beta);
  for (let node = chunkStart(task), end = chunkEnd(task, count); node < end; node += 4) {
    const at: usize = 12 * <usize>node;
    const px = v128.load(p + at),
      py = v128.load(p + at, 16),
      pz = v128.load(p + at, 32);
    addPair(
      u + 2 * at,
      f64x2.mul(a, lowHalf(px)),
      f64x2.mul(a, lowHalf(py)),
      f64x2.mul(a, lowHalf(pz)),
    );
    addPair(
      u + 2 * at + BLOCK_BYTES,
      f64x2.mul(a, highHalf(px)),
      f64x2.mul(a, highHalf(py)),
      f64x2.mul(a, highHalf(pz)),
    );
    v128.store(p + at, f32x4.add(v128.load(z + at), f32x4.mul(betas, px)));
    v128.store(p + at, f32x4.add(v128.load(z + at, 16), f32x4.mul(betas, py)), 16);
    v128.store(p + at, f32x4.add(v128.load(z + at, 32), f32x4.mul(betas, pz)), 32);
  }
}

/** Adds (low, high) to `out`, which is in the model's order. */
export function gridAddBlocks(task: i32, count: i32, low: usize, high: usize, out: usize): void {
  for (let node = chunkStart(task), end = chunkEnd(task, count); node < end; node += 4) {
    const at: usize = 12 * <usize>node;
    addPair(out + 2 * at, v128.load(low + at), v128.load(low + at, 16), v128.load(low + at, 32));
    addPair(
      out + 2 * at + BLOCK_BYTES,
      v128.load(high + at),
      v128.load(high + at, 16),
      v128.load(high + at, 32),
    );
  }
}

/** (low, high).u, for a u in the model's order. */
export function gridDotBlocks(task: i32, count: i32, low: usize, high: usize, u: usize): f64 {
  let sum: f64 = 0;
  for (let node = chunkStart(task), end = chunkEnd(task, count); node < end; node++) {
    const at = (node & 2 ? high : low) + <usize>(node >> 2) * BLOCK_BYTES + <usize>(8 * (node & 1));
    const own = u + 24 * <usize>node;
    sum +=
      getF64(at, 0) * getF64(own, 0) +
      getF64(at, 2) * getF64(own, 1) +
      getF64(at, 4) * getF64(own, 2);
  }
  return sum;
}

/** (low, high) = f, less its held entries. Returns the square of its norm. */
export function gridLoadBlocks(
  task: i32,
  count: i32,
  held: usize,
  f: usize,
  low: usize,
  high: usize,
): f64 {
  let sum = f64x2.splat(0);
  for (let node = chunkStart(task), end = chunkEnd(task, count); node < end; node += 4) {
    const lanes = heldLanes(held, node >> 2);
    for (let axis = 0; axis < 3; axis++) {
      const from = f + 24 * <usize>node + 8 * <usize>axis;
      const at: usize = 12 * <usize>node + 16 * <usize>axis;
      const mask = heldMask(lanes, axis);
      const first = v128.andnot(
        f64x2(load<f64>(from), load<f64>(from, 24)),
        i64x2.extend_low_i32x4_s(mask),
      );
      const second = v128.andnot(
        f64x2(load<f64>(from, 48), load<f64>(from, 72)),
        i64x2.extend_high_i32x4_s(mask),
      );
      v128.store(low + at, first);
      v128.store(high + at, second);
      sum = f64x2.add(sum, f64x2.add(f64x2.mul(first, first), f64x2.mul(second, second)));
    }
  }
  return sumOfPair(sum);
}

export function gridZeroHeld(task: i32, count: i32, held: usize, u: usize): void {
  for (let node = chunkStart(task), end = chunkEnd(task, count); node < end; node++) {
    const bits = getU8(held, node);
    if (bits === 0) continue;
    for (let axis = 0; axis < 3; axis++) if ((bits >> axis) & 1) setF64(u, 3 * node + axis, 0);
  }
}

export function gridSum(task: i32, count: i32, values: usize): f64 {
  let sum: f64 = 0;
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++)
    sum += getF64(values, i);
  return sum;
}
