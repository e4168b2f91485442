// Forces, energies and tangents at large deflection. See core/fem/mechanics/finite-strain.ts.
// A task is a span of elements, unless the kernel takes a count.
import { chunkEnd, chunkStart } from './_chunks';
import {
  deform,
  DH,
  energy,
  F,
  H,
  isInverted,
  P,
  SPARE,
  stress,
  stressRate,
} from './_hyperelastic';
import { addF64, getF64, getI32, setF64 } from './_memory';
import {
  addForces,
  clear,
  dimension,
  endPair,
  firstPair,
  gather,
  gradient,
  local,
  nodeCount,
  nodes,
  open,
  pairBytes,
  scatter,
  tensor,
  unitGradient,
  volume,
} from './_points';
import {
  contract,
  determinant,
  dot3,
  get,
  invertTransposed,
  mix,
  plusProduct,
  set,
} from './_tensors';
import { sumOfPair } from './_pairs';

/** out += the internal forces. Returns the number of places that are turned inside out. */
export function finiteForces(
  task: i32,
  spans: usize,
  header: usize,
  neoHookean: bool,
  scales: usize,
  blends: usize,
  u: usize,
  out: usize,
): f64 {
  let inverted = 0;
  for (let e = getI32(spans, 2 * task), end = getI32(spans, 2 * task + 1); e < end; e++) {
    const blend = getF64(blends, e);
    open(header, e);
    gather(u, local(0));
    clear(local(2));
    for (let pair = firstPair; pair < endPair; pair += pairBytes) {
      gradient(pair, local(0), tensor(H));
      deform(neoHookean, blend);
      if (blend !== 0 && isInverted()) inverted++;
      stress(neoHookean, blend);
      addForces(pair, tensor(P), nodeCount, local(2));
    }
    scatter(local(2), volume * getF64(scales, e), out);
  }
  return inverted;
}

/** out_e += factor times the energy in solid material or, given z, its forces' work on z. */
export function finiteWork(
  task: i32,
  spans: usize,
  header: usize,
  neoHookean: bool,
  _scales: usize,
  blends: usize,
  u: usize,
  z: usize,
  factor: f64,
  out: usize,
): void {
  for (let e = getI32(spans, 2 * task), end = getI32(spans, 2 * task + 1); e < end; e++) {
    const blend = getF64(blends, e);
    open(header, e);
    gather(u, local(0));
    if (z) gather(z, local(1));
    let sum = f64x2.splat(0);
    for (let pair = firstPair; pair < endPair; pair += pairBytes) {
      gradient(pair, local(0), tensor(H));
      deform(neoHookean, blend);
      if (z) {
        stress(neoHookean, blend);
        gradient(pair, local(1), tensor(DH));
      }
      sum = plusProduct(
        sum,
        v128.load(pair),
        z ? contract(tensor(P), tensor(DH)) : energy(neoHookean, blend),
      );
    }
    addF64(out, e, factor * volume * sumOfPair(sum));
  }
}

/** out += K_T(u) v */
export function finiteTangentProduct(
  task: i32,
  spans: usize,
  header: usize,
  neoHookean: bool,
  scales: usize,
  blends: usize,
  u: usize,
  v: usize,
  out: usize,
): void {
  for (let e = getI32(spans, 2 * task), end = getI32(spans, 2 * task + 1); e < end; e++) {
    const blend = getF64(blends, e);
    open(header, e);
    gather(u, local(0));
    gather(v, local(1));
    clear(local(2));
    for (let pair = firstPair; pair < endPair; pair += pairBytes) {
      if (blend !== 0) gradient(pair, local(0), tensor(H));
      deform(neoHookean, blend);
      gradient(pair, local(1), tensor(DH));
      stressRate(neoHookean, blend);
      addForces(pair, tensor(P), nodeCount, local(2));
    }
    scatter(local(2), volume * getF64(scales, e), out);
  }
}

/** Overwrites each element's tangent in solid material, a packed lower triangle. */
export function finiteTangents(
  task: i32,
  spans: usize,
  header: usize,
  neoHookean: bool,
  _scales: usize,
  blends: usize,
  u: usize,
  matrixAt: usize,
  values: usize,
): void {
  for (let e = getI32(spans, 2 * task), end = getI32(spans, 2 * task + 1); e < end; e++) {
    const blend = getF64(blends, e);
    open(header, e);
    gather(u, local(0));
    const matrix = values + ((<usize>getI32(matrixAt, e)) << 3),
      size = dimension,
      forces = local(2);
    memory.fill(matrix, 0, <usize>(4 * size * nodeCount * (size * nodeCount + 1)));
    for (let pair = firstPair; pair < endPair; pair += pairBytes) {
      gradient(pair, local(0), tensor(H));
      deform(neoHookean, blend);
      for (let a = 0, k = 0; a < nodeCount; a++) {
        for (let i = 0; i < size; i++) {
          unitGradient(pair, a, i, tensor(DH));
          stressRate(neoHookean, blend);
          clear(forces);
          addForces(pair, tensor(P), a + 1, forces);
          for (let b = 0; b <= a; b++) {
            for (let j = 0, last = b === a ? i : size - 1; j <= last; j++, k++) {
              addF64(matrix, k, volume * sumOfPair(v128.load(forces + 16 * <usize>(3 * b + j))));
            }
          }
        }
      }
    }
  }
}

/** Three halves of the square of the deviator of a symmetric tensor. */
function vonMisesSquared(t: usize): v128 {
  const trace = f64x2.add(f64x2.add(get(t, 0, 0), get(t, 1, 1)), get(t, 2, 2));
  return plusProduct(
    f64x2.mul(f64x2.splat(1.5), contract(t, t)),
    f64x2.splat(-0.5),
    f64x2.mul(trace, trace),
  );
}

/** Overwrites `out` with the von Mises value of each element's mean true stress, or of its `peak`. */
export function finiteStresses(
  task: i32,
  spans: usize,
  header: usize,
  neoHookean: bool,
  _scales: usize,
  _blends: usize,
  u: usize,
  peak: bool,
  out: usize,
): void {
  for (let e = getI32(spans, 2 * task), end = getI32(spans, 2 * task + 1); e < end; e++) {
    open(header, e);
    gather(u, local(0));
    const p = tensor(P),
      f = tensor(F),
      cauchy = tensor(SPARE),
      mean = tensor(DH);
    let largest = f64x2.splat(0);
    for (let k: usize = 0; k < 9; k++) set(mean, 0, k, largest);
    for (let pair = firstPair; pair < endPair; pair += pairBytes) {
      gradient(pair, local(0), tensor(H));
      deform(neoHookean, 1);
      stress(neoHookean, 1);
      const swelling = determinant(f);
      for (let i: usize = 0; i < 3; i++) {
        for (let j: usize = 0; j < 3; j++) {
          set(
            cauchy,
            i,
            j,
            f64x2.div(
              dot3(
                get(p, i, 0),
                get(p, i, 1),
                get(p, i, 2),
                get(f, j, 0),
                get(f, j, 1),
                get(f, j, 2),
              ),
              swelling,
            ),
          );
        }
      }
      largest = f64x2.max(largest, vonMisesSquared(cauchy));
      mix(mean, f64x2.splat(1), mean, v128.load(pair), cauchy);
    }
    for (let k: usize = 0; k < 9; k++) set(mean, 0, k, f64x2.splat(sumOfPair(get(mean, 0, k))));
    if (!peak) largest = vonMisesSquared(mean);
    setF64(
      out,
      e,
      sqrt(max(0, max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)))),
    );
  }
}

/** Adds each element's mean F, weighted by its stiffness, to the nine sums of each of its nodes. */
export function finiteGatherTurns(
  task: i32,
  spans: usize,
  header: usize,
  _neoHookean: bool,
  scales: usize,
  blends: usize,
  u: usize,
  sums: usize,
): void {
  for (let e = getI32(spans, 2 * task), end = getI32(spans, 2 * task + 1); e < end; e++) {
    open(header, e);
    gather(u, local(0));
    const mean = tensor(F),
      weight = volume * getF64(scales, e);
    for (let k: usize = 0; k < 9; k++) set(mean, 0, k, f64x2.splat(k % 4 === 0 ? 0.5 : 0));
    for (let pair = firstPair; pair < endPair; pair += pairBytes) {
      gradient(pair, local(0), tensor(H));
      mix(
        mean,
        f64x2.splat(1),
        mean,
        f64x2.mul(f64x2.splat(getF64(blends, e)), v128.load(pair)),
        tensor(H),
      );
    }
    for (let k = 0; k < 9; k++) {
      const entry = weight * sumOfPair(get(mean, 0, k));
      for (let a = 0; a < nodeCount; a++) addF64(sums, 9 * getI32(nodes, a) + k, entry);
    }
  }
}

/** Replaces each node's sums by the rotation nearest to them, by Higham's (1986) iteration. */
export function finiteFindTurns(task: i32, count: i32, header: usize, sums: usize): void {
  open(header, 0);
  const r = tensor(F),
    inverse = tensor(H),
    half = f64x2.splat(0.5);
  for (let node = chunkStart(task), end = chunkEnd(task, count); node < end; node++) {
    const own = sums + 72 * <usize>node;
    for (let k = 0; k < 9; k++) set(r, 0, k, f64x2.splat(getF64(own, k)));
    const sound = f64x2.extract_lane(determinant(r), 0) > 0;
    mix(r, f64x2.sqrt(f64x2.div(f64x2.splat(3), contract(r, r))), r, f64x2.splat(0), r);
    for (let pass = 0; pass < 4; pass++) {
      invertTransposed(inverse, r);
      mix(r, half, r, half, inverse);
    }
    for (let k = 0; k < 9; k++)
      setF64(own, k, sound ? f64x2.extract_lane(get(r, 0, k), 0) : k % 4 === 0 ? 1 : 0);
  }
}

/** out = R v node by node in 3D, or R' v if `back`. `out` may be `v`. */
export function finiteTurn(
  task: i32,
  count: i32,
  turns: usize,
  back: bool,
  v: usize,
  out: usize,
): void {
  const row = back ? 1 : 3,
    column = back ? 3 : 1;
  for (let node = chunkStart(task), end = chunkEnd(task, count); node < end; node++) {
    const r = turns + 72 * <usize>node;
    const x = getF64(v, 3 * node),
      y = getF64(v, 3 * node + 1),
      z = getF64(v, 3 * node + 2);
    for (let i = 0; i < 3; i++) {
      setF64(
        out,
        3 * node + i,
        getF64(r, row * i) * x +
          getF64(r, row * i + column) * y +
          getF64(r, row * i + 2 * column) * z,
      );
    }
  }
}
