// The sweeps through a supernodal factor: whole, or a range of panels to a task.
import { addF64, getF64, getI32, setF64 } from './_memory';
import { dataOf, Factor, Field, field, padded, part, rowsOf, scratchOf } from './_panel';
import { sumOfPair } from './_pairs';
import { threadIndex } from './thread';

// @inline
function owedBy(plan: usize, panel: i32, owed: usize): usize {
  return owed + ((<usize>field(plan, panel, Field.OwedAt)) << 3);
}

/**
 * Takes the panel's share from the later rows of x, or writes it to `debts` if that is given.
 * Both sweeps run over the padding too: it is zero, and x has room after its end.
 */
function forward(plan: usize, panel: i32, x: usize, debts: usize): void {
  const width = field(plan, panel, Field.Width),
    height = field(plan, panel, Field.Height);
  const stride = (<usize>padded(width)) << 3;
  const own = x + ((<usize>field(plan, panel, Field.First)) << 3);
  const data = dataOf(plan, panel),
    rows = rowsOf(plan, panel);
  for (let i = 1; i < width; i++) {
    const row = data + <usize>i * stride;
    let sum: f64 = 0;
    for (let k = 0; k < i; k++) sum += getF64(row, k) * getF64(own, k);
    addF64(own, i, -sum);
  }
  for (let i = 0, a = data + <usize>padded(width) * stride; i < height; i += 4, a += stride << 2) {
    let s0 = f64x2.splat(0);
    let s1 = s0,
      s2 = s0,
      s3 = s0;
    const a1 = a + stride,
      a2 = a1 + stride,
      a3 = a2 + stride;
    for (let k: usize = 0; k < stride; k += 16) {
      const pair = v128.load(own + k);
      s0 = f64x2.add(s0, f64x2.mul(pair, v128.load(a + k)));
      s1 = f64x2.add(s1, f64x2.mul(pair, v128.load(a1 + k)));
      s2 = f64x2.add(s2, f64x2.mul(pair, v128.load(a2 + k)));
      s3 = f64x2.add(s3, f64x2.mul(pair, v128.load(a3 + k)));
    }
    if (debts) {
      setF64(debts, i, sumOfPair(s0));
      setF64(debts, i + 1, sumOfPair(s1));
      setF64(debts, i + 2, sumOfPair(s2));
      setF64(debts, i + 3, sumOfPair(s3));
      continue;
    }
    addF64(x, getI32(rows, i), -sumOfPair(s0));
    addF64(x, getI32(rows, i + 1), -sumOfPair(s1));
    addF64(x, getI32(rows, i + 2), -sumOfPair(s2));
    addF64(x, getI32(rows, i + 3), -sumOfPair(s3));
  }
}

function backward(plan: usize, panel: i32, x: usize): void {
  const width = field(plan, panel, Field.Width),
    height = field(plan, panel, Field.Height);
  const stride = (<usize>padded(width)) << 3;
  const first = field(plan, panel, Field.First);
  // In x, the padding would be another thread's rows.
  const own = scratchOf(plan);
  const data = dataOf(plan, panel),
    rows = rowsOf(plan, panel);
  for (let i = 0; i < width; i++)
    setF64(own, i, getF64(x, first + i) * getF64(data + <usize>i * stride, i));
  for (let i = 0, a = data + <usize>padded(width) * stride; i < height; i += 4, a += stride << 2) {
    const x0 = f64x2.splat(getF64(x, getI32(rows, i)));
    const x1 = f64x2.splat(getF64(x, getI32(rows, i + 1)));
    const x2 = f64x2.splat(getF64(x, getI32(rows, i + 2)));
    const x3 = f64x2.splat(getF64(x, getI32(rows, i + 3)));
    const a1 = a + stride,
      a2 = a1 + stride,
      a3 = a2 + stride;
    for (let k: usize = 0; k < stride; k += 16) {
      const low = f64x2.add(f64x2.mul(x0, v128.load(a + k)), f64x2.mul(x1, v128.load(a1 + k)));
      const high = f64x2.add(f64x2.mul(x2, v128.load(a2 + k)), f64x2.mul(x3, v128.load(a3 + k)));
      v128.store(own + k, f64x2.sub(v128.load(own + k), f64x2.add(low, high)));
    }
  }
  for (let i = width - 1; i >= 0; i--) {
    const row = data + <usize>i * stride,
      value = getF64(own, i);
    setF64(x, first + i, value);
    for (let k = 0; k < i; k++) addF64(own, k, -value * getF64(row, k));
  }
}

/** Each task takes `perTask` of the `count` right-hand sides. */
export function choleskySolve(
  task: i32,
  plan: usize,
  b: usize,
  x: usize,
  work: usize,
  count: i32,
  perTask: i32,
): void {
  const size = <i32>part(plan, Factor.Size),
    panels = <i32>part(plan, Factor.PanelCount);
  const order = part(plan, Factor.Order);
  const first = task * perTask,
    sides = min(perTask, count - first);
  const length = (<usize>(size + 4)) << 3;
  work += <usize>(threadIndex() * perTask) * length;
  for (let side = 0; side < sides; side++) {
    const own = work + <usize>side * length;
    choleskyLoad(0, plan, b + ((<usize>((first + side) * size)) << 3), own);
    memory.fill(own + length - 32, 0, 32);
  }
  for (let panel = 0; panel < panels; panel++) {
    for (let side = 0; side < sides; side++) forward(plan, panel, work + <usize>side * length, 0);
  }
  for (let panel = panels - 1; panel >= 0; panel--) {
    for (let side = 0; side < sides; side++) backward(plan, panel, work + <usize>side * length);
  }
  for (let side = 0; side < sides; side++) {
    const own = work + <usize>side * length,
      at = (first + side) * size;
    for (let i = 0; i < size; i++) setF64(x, at + getI32(order, i), getF64(own, i));
  }
}

/** work = b, in the order of the factor. */
export function choleskyLoad(_task: i32, plan: usize, b: usize, work: usize): void {
  const size = <i32>part(plan, Factor.Size),
    order = part(plan, Factor.Order);
  for (let i = 0; i < size; i++) setF64(work, i, getF64(b, getI32(order, i)));
}

/**
 * A panel's rows are those of others too, so it leaves what it takes from them in `owed`. Each
 * panel collects its debts in the order of the whole sweep, which keeps every bit of the result.
 */
export function choleskyForward(
  task: i32,
  plan: usize,
  ranges: usize,
  work: usize,
  owed: usize,
): void {
  const updates = part(plan, Factor.Updates);
  for (let panel = getI32(ranges, 2 * task); panel < getI32(ranges, 2 * task + 1); panel++) {
    const end = field(plan, panel, Field.UpdatesTo);
    for (let u = field(plan, panel, Field.UpdatesFrom); u < end; u += 3) {
      const source = getI32(updates, u);
      const rows = rowsOf(plan, source),
        debts = owedBy(plan, source, owed);
      for (let i = getI32(updates, u + 1), to = getI32(updates, u + 2); i < to; i++)
        addF64(work, getI32(rows, i), -getF64(debts, i));
    }
    forward(plan, panel, work, owedBy(plan, panel, owed));
  }
}

export function choleskyBackward(
  task: i32,
  plan: usize,
  ranges: usize,
  work: usize,
  x: usize,
): void {
  const order = part(plan, Factor.Order);
  for (let panel = getI32(ranges, 2 * task + 1) - 1; panel >= getI32(ranges, 2 * task); panel--) {
    backward(plan, panel, work);
    const first = field(plan, panel, Field.First);
    for (let i = first, end = first + field(plan, panel, Field.Width); i < end; i++)
      setF64(x, getI32(order, i), getF64(work, i));
  }
}
