// Stress measures and their aggregates. See core/optimize/responses/stress.ts.
import { chunkEnd, chunkStart } from './_chunks';
import { addF64, getF64, setF64 } from './_memory';
import { sumOfPair } from './_pairs';

/** Terms of a sum of exponentials below exp(this) times its largest are lost in rounding. */
const NEGLIGIBLE: f64 = -45;

/** Row `row` of the 6 x 6 `form` times the six values at `stress`. */
// @inline
function formRow(form: usize, row: i32, stress: usize): f64 {
  const at = form + <usize>row * 48;
  const pair = f64x2.add(
    f64x2.add(
      f64x2.mul(v128.load(at), v128.load(stress)),
      f64x2.mul(v128.load(at, 16), v128.load(stress, 16)),
    ),
    f64x2.mul(v128.load(at, 32), v128.load(stress, 32)),
  );
  return sumOfPair(pair);
}

/** out_e = share_e sqrt(s' form s) */
export function stressMeasure(
  task: i32,
  count: i32,
  stresses: usize,
  form: usize,
  share: usize,
  out: usize,
): void {
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    const s = stresses + <usize>e * 48;
    let square: f64 = 0;
    for (let row = 0; row < 6; row++) square += getF64(s, row) * formRow(form, row, s);
    setF64(out, e, getF64(share, e) * sqrt(max(square, 0)));
  }
}

/** Turns stresses into dF/dstresses in place, given dF/dmeasure. */
export function stressMeasureBack(
  task: i32,
  count: i32,
  stresses: usize,
  form: usize,
  share: usize,
  measure: usize,
  byMeasure: usize,
): void {
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    const s = stresses + <usize>e * 48;
    const value = getF64(measure, e);
    const factor = f64x2.splat(
      value > 0 ? (getF64(byMeasure, e) * getF64(share, e) * getF64(share, e)) / value : 0,
    );
    const first = f64x2(formRow(form, 0, s), formRow(form, 1, s));
    const second = f64x2(formRow(form, 2, s), formRow(form, 3, s));
    const third = f64x2(formRow(form, 4, s), formRow(form, 5, s));
    v128.store(s, f64x2.mul(factor, first));
    v128.store(s, f64x2.mul(factor, second), 16);
    v128.store(s, f64x2.mul(factor, third), 32);
  }
}

/** The largest g = r (t measure - shift), with r the element's weight. */
export function stressLargest(
  task: i32,
  count: i32,
  weight: usize,
  measure: usize,
  t: f64,
  shift: f64,
): f64 {
  let largest: f64 = -Infinity;
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    const g = getF64(weight, e) * (t * getF64(measure, e) - shift);
    if (g > largest) largest = g;
  }
  return largest;
}

/** Returns the sum of w = exp(P (g - largest)), and puts that of w r measure in moments[task]. */
export function stressExponentials(
  task: i32,
  count: i32,
  weight: usize,
  measure: usize,
  t: f64,
  exponent: f64,
  largest: f64,
  moments: usize,
): f64 {
  const atZero = Math.exp(min(700, -exponent * largest));
  let sum: f64 = 0;
  let moment: f64 = 0;
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    const r = getF64(weight, e);
    const value = getF64(measure, e);
    const power = exponent * r * (t * value - 1);
    // Most of a design is void, where the series is exact to rounding and far cheaper.
    const w =
      abs(power) < 1e-4
        ? atZero * (1 + power * (1 + power * (0.5 + power / 6)))
        : Math.exp(max(NEGLIGIBLE, power - exponent * largest));
    sum += w;
    moment += w * r * value;
  }
  setF64(moments, task, moment);
  return sum;
}

/** Overwrites byMeasure with factor w dg/dmeasure, and adds factor w dg/dr to byWeight. */
export function stressExponentialsBack(
  task: i32,
  count: i32,
  weight: usize,
  measure: usize,
  t: f64,
  exponent: f64,
  largest: f64,
  factor: f64,
  byMeasure: usize,
  byWeight: usize,
): void {
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    const over = t * getF64(measure, e) - 1;
    const r = getF64(weight, e);
    const w = factor * Math.exp(max(NEGLIGIBLE, exponent * (r * over - largest)));
    setF64(byMeasure, e, w * r * t);
    addF64(byWeight, e, w * over);
  }
}

/** x^p, by squaring where p is whole. */
// @inline
function raised(x: f64, p: f64): f64 {
  if (p !== floor(p)) return Math.pow(x, p);
  let result: f64 = 1;
  for (let bits = <i32>p; bits > 0; bits >>= 1, x *= x) if (bits & 1) result *= x;
  return result;
}

/** The sum of (t r measure)^P. */
export function stressPowers(
  task: i32,
  count: i32,
  weight: usize,
  measure: usize,
  t: f64,
  exponent: f64,
): f64 {
  let sum: f64 = 0;
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    sum += raised(t * getF64(weight, e) * getF64(measure, e), exponent);
  }
  return sum;
}

/** Like stressExponentialsBack, for g = r measure and w = (t g)^(P - 1). */
export function stressPowersBack(
  task: i32,
  count: i32,
  weight: usize,
  measure: usize,
  t: f64,
  exponent: f64,
  factor: f64,
  byMeasure: usize,
  byWeight: usize,
): void {
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    const r = getF64(weight, e);
    const w = factor * raised(t * r * getF64(measure, e), exponent - 1);
    setF64(byMeasure, e, w * r);
    addF64(byWeight, e, w * getF64(measure, e));
  }
}

/** weight = density^k */
export function stressWeights(task: i32, count: i32, density: usize, k: f64, weight: usize): void {
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    setF64(weight, e, raised(max(getF64(density, e), 0), k));
  }
}

export function stressWeightsBack(
  task: i32,
  count: i32,
  weight: usize,
  density: usize,
  k: f64,
  byWeight: usize,
  byDensity: usize,
): void {
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    const rho = getF64(density, e);
    if (rho > 0) addF64(byDensity, e, (getF64(byWeight, e) * k * getF64(weight, e)) / rho);
  }
}
