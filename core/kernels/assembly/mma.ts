// The method of moving asymptotes. See core/optimize/updaters/moving-asymptotes.ts.
// Arrays are padded to an even length, so that every loop takes two variables at a time.
import { chunkEnd, chunkStart } from './_chunks';
import { getF64, getU8, setF64 } from './_memory';
import { sumOfPair } from './_pairs';

/** The share of the way to an asymptote that a step may go (1 - albefa). */
const REACH: f64 = 0.9;

// @inline
function accumulate(at: usize, value: v128): void {
  v128.store(at, f64x2.add(v128.load(at), value));
}

/** 0.001 |g| + raa, which both branches of an approximation have. */
// @inline
function common(g: v128, curvature: usize): v128 {
  return f64x2.add(f64x2.mul(f64x2.abs(g), f64x2.splat(0.001)), v128.load64_splat(curvature));
}

/** Sets each variable's distance to its asymptotes, and the bounds on its step. */
export function mmaAsymptotes(
  task: i32,
  count: i32,
  fixed: usize,
  x: usize,
  trend: usize,
  distance: usize,
  lowest: usize,
  highest: usize,
  widen: f64,
  narrow: f64,
  floor: f64,
  cap: f64,
  move: f64,
): void {
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    const agreement = getF64(trend, i);
    const factor = agreement > 0 ? widen : agreement < 0 ? narrow : 1;
    const s = min(cap, max(floor, factor * getF64(distance, i)));
    const reach = getU8(fixed, i) ? 0 : min(move, REACH * s);
    setF64(distance, i, s);
    setF64(lowest, i, -min(reach, getF64(x, i)));
    setF64(highest, i, min(reach, 1 - getF64(x, i)));
  }
}

export function mmaAbsoluteSum(task: i32, count: i32, fixed: usize, values: usize): f64 {
  let sum: f64 = 0;
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    if (!getU8(fixed, i)) sum += abs(getF64(values, i));
  }
  return sum;
}

/**
 * The step that minimizes the Lagrangian for the given multipliers. A task's block of `sums` gets,
 * as pairs, each function's predicted change, then scratch, then the lower triangle of the dual's
 * negated Hessian. `count` is even.
 */
export function mmaDual(
  task: i32,
  count: i32,
  functions: i32,
  gradients: usize,
  multipliers: usize,
  curvatures: usize,
  distance: usize,
  lowest: usize,
  highest: usize,
  step: usize,
  sums: usize,
  blockBytes: usize,
): void {
  const zero = f64x2.splat(0);
  const row = (<usize>count) << 3;
  const last = (<usize>functions) << 3;
  const changes = sums + <usize>task * blockBytes;
  const slopes = changes + 2 * last;
  memory.fill(changes, 0, blockBytes);
  for (let j = chunkStart(task), end = chunkEnd(task, count); j < end; j += 2) {
    const at = (<usize>j) << 3;
    let rising = zero;
    let falling = zero;
    for (let i: usize = 0, from = gradients + at; i < last; i += 8, from += row) {
      const g = v128.load(from);
      const both = common(g, curvatures + i);
      const weight = v128.load64_splat(multipliers + i);
      rising = f64x2.add(rising, f64x2.mul(weight, f64x2.add(both, f64x2.pmax(g, zero))));
      falling = f64x2.add(falling, f64x2.mul(weight, f64x2.sub(both, f64x2.pmin(g, zero))));
    }
    const s = v128.load(distance + at);
    const low = v128.load(lowest + at);
    const high = v128.load(highest + at);
    const mean = f64x2.sqrt(f64x2.mul(rising, falling));
    const wanted = f64x2.div(f64x2.mul(s, f64x2.sub(mean, rising)), f64x2.add(mean, rising));
    const d = f64x2.pmax(low, f64x2.pmin(high, wanted));
    v128.store(step + at, d);

    const ratio = f64x2.div(s, f64x2.mul(f64x2.sub(s, d), f64x2.add(s, d)));
    const up = f64x2.mul(ratio, f64x2.add(s, d));
    const down = f64x2.mul(ratio, f64x2.sub(s, d));
    const bend = f64x2.add(
      f64x2.mul(f64x2.mul(rising, up), f64x2.mul(up, up)),
      f64x2.mul(f64x2.mul(falling, down), f64x2.mul(down, down)),
    );
    const free = v128.and(f64x2.gt(wanted, low), f64x2.lt(wanted, high));
    const give = f64x2.div(v128.and(free, s), f64x2.add(bend, bend));
    let entry = slopes + 2 * last;
    for (let i: usize = 0, from = gradients + at; i < last; i += 8, from += row) {
      const g = v128.load(from);
      const both = common(g, curvatures + i);
      const p = f64x2.mul(up, f64x2.add(both, f64x2.pmax(g, zero)));
      const q = f64x2.mul(down, f64x2.sub(both, f64x2.pmin(g, zero)));
      accumulate(changes + 2 * i, f64x2.mul(d, f64x2.sub(p, q)));
      const slope = f64x2.sub(f64x2.mul(p, up), f64x2.mul(q, down));
      v128.store(slopes + 2 * i, slope);
      for (let k: usize = 8; k <= i; k += 8, entry += 16) {
        accumulate(entry, f64x2.mul(f64x2.mul(slope, give), v128.load(slopes + 2 * k)));
      }
    }
  }
  for (let at = changes; at < changes + blockBytes; at += 16)
    store<f64>(at, sumOfPair(v128.load(at)));
}

/** Takes the step, notes whether it continues the last one, and returns the largest. */
export function mmaAdvance(
  task: i32,
  count: i32,
  x: usize,
  step: usize,
  lastStep: usize,
  trend: usize,
): f64 {
  let largest: f64 = 0;
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    const d = getF64(step, i);
    setF64(x, i, min(1, max(0, getF64(x, i) + d)));
    setF64(trend, i, d * getF64(lastStep, i));
    setF64(lastStep, i, d);
    largest = max(largest, abs(d));
  }
  return largest;
}
