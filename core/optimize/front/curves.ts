/**
 * The least compliance f as a function of the volume fraction x (Duriez, Charlotte, Azzaro-Pantel
 * and Morlier). Their meta-model has the efficiency ratio n = -x f' / f falling from 1 to 0:
 *
 *   f = A (1/s + B s^(1/B))        s = (x - kept) / (1 - kept)
 *
 * The paper has no kept regions, and so s = x. Here s is the share of the volume that is free to go.
 */

export type Curve = (volumeFraction: number) => number;

export interface MetaModel {
  /** In the unit of the compliance. */
  readonly a: number;
  readonly b: number;
  /** The volume fraction of the kept regions. */
  readonly kept: number;
}

export const freeShare = (x: number, kept: number): number => (x - kept) / (1 - kept);
export const fromFreeShare = (s: number, kept: number): number => kept + s * (1 - kept);

export const metaCurve =
  ({ a, b, kept }: MetaModel): Curve =>
  (x) => {
    const s = freeShare(x, kept);
    return a * (1 / s + b * s ** (1 / b));
  };

/** The share of compliance that is saved by a small share more volume. */
export function metaEfficiency({ b, kept }: MetaModel, x: number): number {
  const power = freeShare(x, kept) ** (1 + 1 / b);
  return ((x / (x - kept)) * (1 - power)) / (1 + b * power);
}

/** The least value in (low, high] at which `reached` holds, given that it holds at `high`. */
function bisect(low: number, high: number, reached: (value: number) => boolean): number {
  for (let i = 0; i < 100; i++) {
    const middle = (low + high) / 2;
    if (reached(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** Through the solid part and one design. No such curve exists unless 1 < f(x) / f(1) < 1 / s. */
export function fitMetaModel(
  solid: number,
  x: number,
  compliance: number,
  kept: number = 0,
): MetaModel | undefined {
  const [s, ratio] = [freeShare(x, kept), compliance / solid];
  if (!(s > 0 && ratio > 1 && ratio < 1 / s)) return undefined;
  const ratioAt = (b: number): number => (1 / s + b * s ** (1 / b)) / (1 + b);
  const b = Math.exp(bisect(-40, 40, (log) => ratioAt(Math.exp(log)) <= ratio));
  return { a: solid / (1 + b), b, kept };
}

/** The least volume fraction at which a falling curve is within `bound`; none if even 1 is not. */
export const volumeFor = (curve: Curve, bound: number, kept: number = 0): number | undefined =>
  curve(1) <= bound ? bisect(kept, 1, (x) => curve(x) <= bound) : undefined;

/** A design that is stiff enough at one volume is so at every larger one. */
function runningMinimum(values: readonly number[]): number[] {
  let least = Infinity;
  return values.map((value) => (least = Math.min(least, value)));
}

/**
 * `shape`, scaled so that it passes through the running minimum of the points. The factor varies as
 * a power of x between two points, and is constant beyond the ends. @param x Ascending.
 */
export function curveThrough(shape: Curve, x: readonly number[], values: readonly number[]): Curve {
  const factors = runningMinimum(values).map((value, i) => value / shape(x[i]));
  return (at) => {
    const next = x.findIndex((each) => each >= at);
    if (next <= 0) return shape(at) * factors.at(next)!;
    const share = Math.log(at / x[next - 1]) / Math.log(x[next] / x[next - 1]);
    return shape(at) * factors[next - 1] ** (1 - share) * factors[next] ** share;
  };
}

/** The standard deviation, in volume fraction, of the kernel that smooths the efficiency ratio. */
const SMOOTHING = 0.04;

/** n at each of two or more points, from the slopes between them. @param x Ascending. */
export function efficiencyRatios(x: readonly number[], values: readonly number[]): number[] {
  const f = runningMinimum(values);
  const slopes = x.slice(1).map((next, i) => ({
    at: (x[i] + next) / 2,
    width: next - x[i],
    value: Math.log(f[i] / f[i + 1]) / Math.log(next / x[i]),
  }));
  return x.map((at) => {
    let [sum, total] = [0, 0];
    for (const slope of slopes) {
      const weight = slope.width * Math.exp(-(((slope.at - at) / SMOOTHING) ** 2) / 2);
      sum += weight * slope.value;
      total += weight;
    }
    return sum / total;
  });
}
