// The stress stiffness of linear buckling. See core/fem/mechanics/geometric-stiffness.ts.
// A task is a span of elements. An element's matrix has one entry for each pair of its nodes.
import { addF64, getF64, getI32, setF64 } from './_memory';
import {
  addForces,
  clear,
  dimension,
  endPair,
  firstPair,
  gather,
  gradient,
  law,
  local,
  nodeCount,
  nodes,
  open,
  pairBytes,
  scatter,
  tensor,
  volume,
} from './_points';
import { contract, dot3, hooke, plusProduct, transposedProduct } from './_tensors';
import { sumOfPair } from './_pairs';

/** Overwrites each matrix, a packed lower triangle, with scale * integral of grad N_a . stress grad N_b. */
export function geometricMatrices(
  task: i32,
  spans: usize,
  header: usize,
  scales: usize,
  u: usize,
  matrixAt: usize,
  values: usize,
): void {
  for (let e = getI32(spans, 2 * task), end = getI32(spans, 2 * task + 1); e < end; e++) {
    if (getF64(scales, e) === 0) continue;
    open(header, e);
    gather(u, local(0));
    const matrix = values + ((<usize>getI32(matrixAt, e)) << 3),
      stress = tensor(0);
    const factor = getF64(scales, e) * volume;
    for (let k = 0; k < (nodeCount * (nodeCount + 1)) >> 1; k++) setF64(matrix, k, 0);
    for (let pair = firstPair; pair < endPair; pair += pairBytes) {
      gradient(pair, local(0), stress);
      hooke(stress, law, stress);
      clear(local(1));
      addForces(pair, stress, nodeCount, local(1));
      for (let a = 0, k = 0; a < nodeCount; a++) {
        const at = local(1) + 48 * <usize>a;
        const x = v128.load(at),
          y = v128.load(at, 16),
          z = v128.load(at, 32);
        for (let b = 0, slope = pair + 16; b <= a; b++, k++, slope += 48) {
          addF64(
            matrix,
            k,
            factor *
              sumOfPair(
                dot3(x, y, z, v128.load(slope), v128.load(slope, 16), v128.load(slope, 32)),
              ),
          );
        }
      }
    }
  }
}

/** out -= K_s v */
export function geometricProduct(
  task: i32,
  spans: usize,
  header: usize,
  scales: usize,
  matrixAt: usize,
  values: usize,
  v: usize,
  out: usize,
): void {
  for (let e = getI32(spans, 2 * task), end = getI32(spans, 2 * task + 1); e < end; e++) {
    if (getF64(scales, e) === 0) continue;
    open(header, e);
    const count = nodeCount,
      list = nodes,
      stride = (<usize>dimension) << 3,
      solid = dimension === 3;
    const own = local(0);
    let entry = values + ((<usize>getI32(matrixAt, e)) << 3);
    // Each node has x and y of v, the same of the sum, then z of both.
    for (let a = 0, at = own; a < count; a++, at += 48, entry += 8) {
      const from = v + stride * <usize>getI32(list, a);
      const xy = v128.load(from),
        z = solid ? load<f64>(from, 16) : 0;
      let sum = f64x2.splat(0),
        sumZ: f64 = 0;
      for (let other = own; other < at; other += 48, entry += 8) {
        const k = v128.load64_splat(entry);
        sum = plusProduct(sum, k, v128.load(other));
        v128.store(other, plusProduct(v128.load(other, 16), k, xy), 16);
        sumZ += load<f64>(entry) * load<f64>(other, 32);
        store<f64>(other, load<f64>(other, 40) + load<f64>(entry) * z, 40);
      }
      v128.store(at, xy);
      v128.store(at, plusProduct(sum, v128.load64_splat(entry), xy), 16);
      store<f64>(at, z, 32);
      store<f64>(at, sumZ + load<f64>(entry) * z, 40);
    }
    for (let a = 0, at = own; a < count; a++, at += 48) {
      const to = out + stride * <usize>getI32(list, a);
      v128.store(to, f64x2.sub(v128.load(to), v128.load(at, 16)));
      if (solid) addF64(to, 2, -load<f64>(at, 40));
    }
  }
}

/** With G = v' K_s(u) v: byScale_e += factor dG/dscale_e, and byMotion += factor dG/du. */
export function geometricGradient(
  task: i32,
  spans: usize,
  header: usize,
  scales: usize,
  u: usize,
  v: usize,
  factor: f64,
  byScale: usize,
  byMotion: usize,
): void {
  for (let e = getI32(spans, 2 * task), end = getI32(spans, 2 * task + 1); e < end; e++) {
    if (getF64(scales, e) === 0) continue;
    open(header, e);
    gather(u, local(0));
    gather(v, local(1));
    clear(local(2));
    const h = tensor(0),
      stress = tensor(1);
    let sum = f64x2.splat(0);
    for (let pair = firstPair; pair < endPair; pair += pairBytes) {
      gradient(pair, local(1), h);
      transposedProduct(stress, h, h);
      hooke(stress, law, stress);
      gradient(pair, local(0), h);
      sum = plusProduct(sum, v128.load(pair), contract(stress, h));
      addForces(pair, stress, nodeCount, local(2));
    }
    addF64(byScale, e, factor * volume * sumOfPair(sum));
    scatter(local(2), factor * volume * getF64(scales, e), byMotion);
  }
}
