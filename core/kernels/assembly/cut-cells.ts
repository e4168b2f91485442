// The share of each element that a nodal field makes material. See core/optimize/fields/cut-cells.ts.
import { chunkEnd, chunkStart } from './_chunks';
import { getF64, getI32, getU8, setF64 } from './_memory';
import { sumOfPair } from './_pairs';

/** Beyond this the rational form of tanh below stays at its end. */
const SATURATED: f64 = 4.97;

// A table is its number of corners and of rows, then the rows. A row is a pair of points: their
// two weights, then the two values of each corner's shape function.

// @inline
function pairAt(row: usize, corners: i32, nodes: usize, nodal: usize): v128 {
  let sum = f64x2.splat(0);
  for (let a = 0; a < corners; a++) {
    const value = f64x2.splat(getF64(nodal, getI32(nodes, a)));
    sum = f64x2.add(sum, f64x2.mul(value, v128.load(row + ((<usize>a) << 4), 16)));
  }
  return sum;
}

/** The least value at the corners, and the largest. */
// @inline
function rangeOf(corners: i32, nodes: usize, nodal: usize): v128 {
  let low: f64 = Infinity,
    high: f64 = -Infinity;
  for (let a = 0; a < corners; a++) {
    const value = getF64(nodal, getI32(nodes, a));
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return f64x2(low, high);
}

/** The Padé approximant [7/6], within 1e-4. */
// @inline
function tanhPair(argument: v128): v128 {
  const x = f64x2.pmax(f64x2.splat(-SATURATED), f64x2.pmin(f64x2.splat(SATURATED), argument));
  const s = f64x2.mul(x, x);
  let above = f64x2.add(s, f64x2.splat(378));
  above = f64x2.add(f64x2.mul(above, s), f64x2.splat(17325));
  above = f64x2.add(f64x2.mul(above, s), f64x2.splat(135135));
  let below = f64x2.add(f64x2.mul(f64x2.splat(28), s), f64x2.splat(3150));
  below = f64x2.add(f64x2.mul(below, s), f64x2.splat(62370));
  below = f64x2.add(f64x2.mul(below, s), f64x2.splat(135135));
  return f64x2.div(f64x2.mul(x, above), below);
}

/** Each row is the two ends of a line along which the field is linear. Returns the volume. */
export function cutShares(
  task: i32,
  count: i32,
  start: usize,
  allNodes: usize,
  tables: usize,
  kept: usize,
  volumes: usize,
  nodal: usize,
  out: usize,
  level: f64,
): f64 {
  let volume: f64 = 0;
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    const table = <usize>getI32(tables, e);
    const corners = <i32>getF64(table, 0);
    const nodes = allNodes + ((<usize>getI32(start, e)) << 2);
    const range = rangeOf(corners, nodes, nodal);
    let share: f64 = 0;
    if (getU8(kept, e) || f64x2.extract_lane(range, 0) > level) share = 1;
    else if (f64x2.extract_lane(range, 1) > level) {
      for (let rows = <i32>getF64(table, 1), row = table + 16; rows > 0; rows--) {
        const ends = pairAt(row, corners, nodes, nodal);
        const a = f64x2.extract_lane(ends, 0) - level;
        const b = f64x2.extract_lane(ends, 1) - level;
        if (a > 0 || b > 0) share += (getF64(row, 0) * (max(a, 0) + max(b, 0))) / (abs(a) + abs(b));
        row += (<usize>(corners + 1)) << 4;
      }
    }
    setF64(out, e, share);
    volume += share * getF64(volumes, e);
  }
  return volume;
}

/** The mean over the points of a smoothed step at `level`. Returns the volume. */
export function cutSmoothShares(
  task: i32,
  count: i32,
  start: usize,
  allNodes: usize,
  tables: usize,
  kept: usize,
  volumes: usize,
  nodal: usize,
  out: usize,
  level: f64,
  sharpness: f64,
): f64 {
  const levels = f64x2.splat(level);
  const sharp = f64x2.splat(sharpness);
  const ends = tanhPair(f64x2(sharpness * level, sharpness * (1 - level)));
  const below = f64x2.extract_lane(ends, 0);
  const scale = 1 / (below + f64x2.extract_lane(ends, 1));
  let volume: f64 = 0;
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    const table = <usize>getI32(tables, e);
    const corners = <i32>getF64(table, 0);
    const nodes = allNodes + ((<usize>getI32(start, e)) << 2);
    let steps = tanhPair(f64x2.mul(sharp, f64x2.sub(rangeOf(corners, nodes, nodal), levels)));
    if (f64x2.extract_lane(steps, 1) - f64x2.extract_lane(steps, 0) < 1e-6) {
      steps = f64x2.mul(steps, f64x2.splat(0.5));
    } else {
      steps = f64x2.splat(0);
      for (let rows = <i32>getF64(table, 1), row = table + 16; rows > 0; rows--) {
        const values = f64x2.sub(pairAt(row, corners, nodes, nodal), levels);
        steps = f64x2.add(steps, f64x2.mul(v128.load(row), tanhPair(f64x2.mul(sharp, values))));
        row += (<usize>(corners + 1)) << 4;
      }
    }
    const mean = sumOfPair(steps);
    const share = getU8(kept, e) ? 1 : max(0, min(1, scale * (below + mean)));
    setF64(out, e, share);
    volume += share * getF64(volumes, e);
  }
  return volume;
}
