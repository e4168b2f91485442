// Element-by-element steps of design fields and updaters. See core/optimize.
import { chunkEnd, chunkStart } from './_chunks';
import { getF64, getU8, setF64 } from './_memory';
import { sumOfPair } from './_pairs';

/** x^p, without the cost of pow for the usual whole exponents. */
// @inline
function power(x: f64, p: f64): f64 {
  if (p === 3) return x * x * x;
  if (p === 2) return x * x;
  if (p === 1) return x;
  return p === 0 ? 1 : Math.pow(x, p);
}

// @inline
function fastTanh(x: f64): f64 {
  return 1 - 2 / (Math.exp(min(2 * x, 100)) + 1);
}

export function designInterpolate(
  task: i32,
  count: i32,
  kept: usize,
  density: usize,
  stiffness: usize,
  penalty: f64,
  floor: f64,
  linear: f64,
): void {
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    if (getU8(kept, i)) setF64(density, i, 1);
    const rho = max(getF64(density, i), 0);
    setF64(stiffness, i, floor + linear * rho + (1 - floor - linear) * power(rho, penalty));
  }
}

export function designInterpolateBack(
  task: i32,
  count: i32,
  kept: usize,
  density: usize,
  byDensity: usize,
  byStiffness: usize,
  out: usize,
  penalty: f64,
  floor: f64,
  linear: f64,
): void {
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    const rho = max(getF64(density, i), 0);
    const slope = linear + (1 - floor - linear) * penalty * power(rho, penalty - 1);
    setF64(out, i, getU8(kept, i) ? 0 : getF64(byDensity, i) + slope * getF64(byStiffness, i));
  }
}

export function designProject(
  task: i32,
  count: i32,
  input: usize,
  out: usize,
  b: f64,
  t: f64,
): void {
  const below = fastTanh(b * t);
  const scale = 1 / (below + fastTanh(b * (1 - t)));
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    setF64(out, i, scale * (below + fastTanh(b * (getF64(input, i) - t))));
  }
}

export function designProjectBack(
  task: i32,
  count: i32,
  input: usize,
  gradient: usize,
  b: f64,
  t: f64,
): void {
  const scale = b / (fastTanh(b * t) + fastTanh(b * (1 - t)));
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    const h = fastTanh(b * (getF64(input, i) - t));
    setF64(gradient, i, getF64(gradient, i) * scale * (1 - h * h));
  }
}

/** values_i *= above_i / below_i */
export function designScaleByRatio(
  task: i32,
  count: i32,
  values: usize,
  above: usize,
  below: usize,
): void {
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    setF64(values, i, (getF64(values, i) * getF64(above, i)) / getF64(below, i));
  }
}

/** Turns dF into x sqrt(-dF/dV), in place. */
export function designCriteriaTargets(task: i32, count: i32, x: usize, dV: usize, dF: usize): void {
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    const gain = -getF64(dF, i);
    const cost = getF64(dV, i);
    setF64(dF, i, gain > 0 && cost > 0 ? getF64(x, i) * sqrt(gain / cost) : 0);
  }
}

/** x = clamp(t wanted); returns dV.x. `floors` and `ceilings` are 0, or bounds that yield to `move`. */
export function designCriteriaStep(
  task: i32,
  count: i32,
  fixed: usize,
  old: usize,
  wanted: usize,
  dV: usize,
  x: usize,
  t: f64,
  move: f64,
  lowest: f64,
  floors: usize,
  ceilings: usize,
): f64 {
  const moves = f64x2.splat(move);
  let sum = f64x2.splat(0);
  // A pair may reach into the slack after the arrays, where dV is zero.
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i += 2) {
    const at = (<usize>i) << 3;
    const before = v128.load(old + at);
    const low = f64x2.pmax(f64x2.splat(lowest), f64x2.sub(before, moves));
    const high = f64x2.pmin(f64x2.splat(1), f64x2.add(before, moves));
    let free = f64x2.mul(f64x2.splat(t), v128.load(wanted + at));
    if (floors)
      free = f64x2.pmax(v128.load(floors + at), f64x2.pmin(v128.load(ceilings + at), free));
    free = f64x2.pmax(low, f64x2.pmin(high, free));
    const isFree = i64x2.eq(i64x2(getU8(fixed, i), getU8(fixed, i + 1)), i64x2.splat(0));
    const after = v128.bitselect(free, before, isFree);
    if (i + 1 < end) v128.store(x + at, after);
    else v128.store64_lane(x + at, after, 0);
    sum = f64x2.add(sum, f64x2.mul(after, v128.load(dV + at)));
  }
  return sumOfPair(sum);
}

export function designLargest(task: i32, count: i32, values: usize, sign: f64): f64 {
  let largest: f64 = -Infinity;
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    const value = sign * getF64(values, i);
    if (value > largest) largest = value;
  }
  return largest;
}

/** `states` has bit 1 for solid elements and bit 2 for void ones. */
export function designVolumeAbove(
  task: i32,
  count: i32,
  fixed: usize,
  x: usize,
  states: i32,
  numbers: usize,
  volumes: usize,
  threshold: f64,
): f64 {
  let sum: f64 = 0;
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    const chosen = (states >> i32(getF64(x, i) < 1)) & i32(getU8(fixed, i) === 0);
    sum += getF64(volumes, i) * f64(chosen & i32(getF64(numbers, i) > threshold));
  }
  return sum;
}

export function designSelect(
  task: i32,
  count: i32,
  fixed: usize,
  x: usize,
  numbers: usize,
  toStay: f64,
  toEnter: f64,
  voidValue: f64,
): void {
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    if (getU8(fixed, i)) continue;
    const threshold = getF64(x, i) < 1 ? toEnter : toStay;
    setF64(x, i, getF64(numbers, i) > threshold ? 1 : voidValue);
  }
}

/** byStiffness <- (x^(p-1) byStiffness + byDensity / p) / V */
export function designSensitivityNumbers(
  task: i32,
  count: i32,
  byStiffness: usize,
  byDensity: usize,
  x: usize,
  volumes: usize,
  penalty: f64,
): void {
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    const stiffening = getF64(byStiffness, i) * power(getF64(x, i), penalty - 1);
    setF64(byStiffness, i, (stiffening + getF64(byDensity, i) / penalty) / getF64(volumes, i));
  }
}
