// Level-1 operations on 64-bit vectors. See core/kernels/vectors.ts.
import { chunkEnd, chunkStart } from './_chunks';
import { getF64, setF64 } from './_memory';
import { sumOfPair } from './_pairs';

export function vectorDot(task: i32, count: i32, a: usize, b: usize): f64 {
  const end = chunkEnd(task, count);
  let low = f64x2.splat(0),
    high = low;
  let i = chunkStart(task);
  for (; i + 4 <= end; i += 4) {
    const at = (<usize>i) << 3;
    low = f64x2.add(low, f64x2.mul(v128.load(a + at), v128.load(b + at)));
    high = f64x2.add(high, f64x2.mul(v128.load(a + at, 16), v128.load(b + at, 16)));
  }
  low = f64x2.add(low, high);
  let sum = sumOfPair(low);
  for (; i < end; i++) sum += getF64(a, i) * getF64(b, i);
  return sum;
}

export function vectorCombine(
  task: i32,
  count: i32,
  out: usize,
  alpha: f64,
  a: usize,
  beta: f64,
  b: usize,
): void {
  const end = chunkEnd(task, count);
  const alphas = f64x2.splat(alpha),
    betas = f64x2.splat(beta);
  let i = chunkStart(task);
  for (; i + 2 <= end; i += 2) {
    const at = (<usize>i) << 3;
    v128.store(
      out + at,
      f64x2.add(f64x2.mul(alphas, v128.load(a + at)), f64x2.mul(betas, v128.load(b + at))),
    );
  }
  if (i < end) setF64(out, i, alpha * getF64(a, i) + beta * getF64(b, i));
}

export function vectorMultiply(task: i32, count: i32, out: usize, a: usize, b: usize): void {
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    setF64(out, i, getF64(a, i) * getF64(b, i));
  }
}

export function vectorLargestDifference(task: i32, count: i32, a: usize, b: usize): f64 {
  let largest: f64 = 0;
  for (let i = chunkStart(task), end = chunkEnd(task, count); i < end; i++) {
    const difference = abs(getF64(a, i) - getF64(b, i));
    if (difference > largest) largest = difference;
  }
  return largest;
}

/** Zeroes `bytes` bytes, 65536 to a task. */
export function vectorClear(task: i32, bytes: usize, at: usize): void {
  const start = (<usize>task) << 16;
  memory.fill(at + start, 0, min<usize>(65536, bytes - start));
}

export function vectorCopy(task: i32, count: i32, out: usize, from: usize): void {
  const start = (<usize>chunkStart(task)) << 3;
  memory.copy(out + start, from + start, ((<usize>chunkEnd(task, count)) << 3) - start);
}
